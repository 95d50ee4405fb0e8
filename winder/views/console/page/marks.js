// Marking a corner on the cage as it now stands, and picking one by touch.

const TOUCH_PIXELS = 44;
const TAP_SLIP_PIXELS = 12;
const MOST_DOTS = 60;

class CornerMarks {
  #marked = null;
  #places = [];
  #onPick = null;
  #frame = 0;

  constructor(view, job) {
    Object.assign(this, { view, job });
    this.ring = el("i", { class: "corner-mark", role: "img", "aria-label": "Marked corner" });
    this.element = el("div", { class: "marks", hidden: true });
    view.element.append(this.element);
    let down = null;
    view.canvas.addEventListener("pointerdown", (event) => (down = event));
    view.canvas.addEventListener("pointerup", (event) => {
      const slip = down && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
      if (down && slip < TAP_SLIP_PIXELS) this.#pick(event.offsetX, event.offsetY);
      down = null;
    });
  }

  /** Let these corners of the route, the latest first, be picked. */
  offer(indices, onPick) {
    const places = new Map();
    for (const index of indices) {
      const point = this.job.corner_points[index];
      const place = places.get(String(point)) ?? { point, indices: [], dot: el("i") };
      place.indices.push(index);
      if (places.size < MOST_DOTS) places.set(String(point), place);
    }
    [this.#places, this.#onPick] = [[...places.values()], onPick];
  }

  /** Ring a corner of a cage that stands at `angle`, and zoom to it. */
  mark(index, angle, zoom = true) {
    this.#marked = index;
    this.ring.dataset.corner = index;
    this.element.replaceChildren(...this.#places.map(({ dot }) => dot), this.ring);
    this.element.hidden = !this.view.camera;
    if (zoom) {
      const point = Matrix.apply(Matrix.turnAboutX(angle), this.job.corner_points[index]);
      this.view.camera?.focus(point.slice(0, 3), 2.5 * this.job.eye_radius_mm);
    }
    this.#frame ||= requestAnimationFrame(() => this.#follow());
  }

  clear() {
    if (this.#marked !== null) this.view.camera?.lookFrom("3D");
    cancelAnimationFrame(this.#frame);
    [this.#marked, this.#places, this.#frame] = [null, [], 0];
    this.element.hidden = true;
  }

  #onScreen(point) {
    const { cageToClip, canvas } = this.view;
    const [across, up, , w] = cageToClip ? Matrix.apply(cageToClip, point) : [0, 0, 0, 0];
    if (w <= 0) return [-Infinity, -Infinity];
    return [((1 + across / w) * canvas.clientWidth) / 2, ((1 - up / w) * canvas.clientHeight) / 2];
  }

  #follow() {
    const put = (node, point) => {
      const [x, y] = this.#onScreen(point);
      const place = Number.isFinite(x) ? `${x.toFixed(1)}px ${y.toFixed(1)}px` : "-99px -99px";
      if (node.dataset.at !== place) node.style.translate = node.dataset.at = place;
    };
    for (const { dot, point } of this.#places) put(dot, point);
    put(this.ring, this.job.corner_points[this.#marked]);
    this.#frame = requestAnimationFrame(() => this.#follow());
  }

  /** Every layer turns at the same place, so another tap there goes back by one. */
  #pick(x, y) {
    let [nearest, least] = [null, TOUCH_PIXELS];
    for (const place of this.#places) {
      const [across, down] = this.#onScreen(place.point);
      const distance = Math.hypot(across - x, down - y);
      if (distance < least) [nearest, least] = [place.indices, distance];
    }
    if (nearest) this.#onPick(nearest[(nearest.indexOf(this.#marked) + 1) % nearest.length]);
  }
}
