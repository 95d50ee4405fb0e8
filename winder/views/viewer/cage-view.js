// The cage in 3D at one moment of its wind. It draws only when something has changed.

const PICK_PIXELS = 14;
const NO_WEBGL = "This browser has no WebGL, so the cage cannot be drawn. Everything else works.";

class CageView {
  /** Which optional parts are drawn; "turning" is false to hold the cage still. */
  shown = { concrete: true, spacers: true, fittings: true, turning: true };
  #mode = "layers";
  #moment = null;
  #picked = null;
  #colours = {};
  #frame = 0;

  constructor(wind) {
    this.wind = wind;
    this.canvas = el("canvas", { role: "img", "aria-label": `The cage of ${wind.scene.name}` });
    this.legend = el("div", { class: "legend" }, legendItems(wind.scene, this.#mode));
    this.tip = el("div", { class: "tip", role: "tooltip", hidden: true });
    this.element = el("div", { class: "cage-view" }, this.canvas);
    this.renderer = Renderer.open(this.canvas);
    if (!this.renderer) {
      this.element.replaceChildren(el("p", { class: "no-webgl" }, NO_WEBGL));
      return;
    }
    this.meshes = buildMeshes(wind);
    this.camera = new Camera(this.canvas, sceneBounds(wind), () => this.#redraw());
    const viewpoints = Object.keys(VIEWPOINTS).map((name) =>
      el("button", { onclick: () => this.camera.lookFrom(name) }, name),
    );
    this.element.append(el("div", { class: "viewpoints" }, viewpoints), this.legend, this.tip);
    this.#listen();
  }

  /** Show a moment from Wind.at. Without a carriage, the cage stands upright with no rig. */
  show(moment) {
    if (JSON.stringify(moment) === JSON.stringify(this.#moment)) return;
    this.#moment = moment;
    this.#redraw();
  }

  colourBy(mode) {
    this.#mode = mode;
    this.legend.replaceChildren(...legendItems(this.wind.scene, mode));
    this.#redraw();
  }

  toggle(part, on) {
    this.shown[part] = on;
    this.#redraw();
  }

  /** Draw one of the scene's `deflections`, magnified, over the bars; or none. */
  deflect(deflection) {
    if (this.meshes) this.meshes.deflected = deflection && deflectedMesh(deflection);
    this.#redraw();
  }

  /** Bring a link to the middle of the view. */
  focusOn(linkId) {
    const { links, legs } = this.wind.scene;
    const ends = legs.filter((leg) => links[leg.link].id === linkId).flatMap((leg) => leg.points);
    if (!ends.length) return;
    const middle = ends.reduce((sum, [x]) => sum + x, 0) / ends.length;
    const reach = Math.max(...ends.map(([x, y, z]) => Math.hypot(x - middle, y, z)));
    this.camera?.focus([middle, 0, 0], 4 * reach);
  }

  close() {
    this.resizing?.disconnect();
    this.renderer?.close();
    this.renderer = null;
  }

  #listen() {
    this.resizing = new ResizeObserver(() => this.#redraw());
    this.resizing.observe(this.element);
    for (const name of ["pointermove", "pointerup"]) {
      this.canvas.addEventListener(name, (event) => this.#hover(event));
    }
    this.canvas.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "mouse") this.#pick(null);
    });
    this.canvas.addEventListener("webglcontextlost", (event) => {
      if (this.renderer) event.preventDefault(); // asks for the context back, as after sleep
    });
    this.canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = Renderer.open(this.canvas);
      this.#redraw();
    });
  }

  #redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.renderer && this.#moment && this.canvas.clientWidth) this.#draw();
    });
  }

  #draw() {
    const { renderer, meshes, shown, canvas, wind } = this;
    const { laid, carriage, angle = 0 } = this.#moment;
    const scale = Math.min(devicePixelRatio, 2);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((v) =>
      Math.round(v * scale),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const { view, projection } = this.camera.matrices();
    const cage = Matrix.product(view, Matrix.turnAboutX(shown.turning ? angle : 0));
    this.cageToClip = Matrix.product(projection, cage);
    renderer.begin(projection);
    const solids = ["bars", "removedBars"];
    if (shown.spacers) solids.push("spacers", "steel", "tendons");
    if (meshes.deflected) solids.push("deflected");
    if (shown.fittings) solids.push("sleeves", "ties");
    if (laid < wind.passCount) solids.push("designed");
    for (const name of solids) renderer.draw(meshes[name], cage, COLOURS[name]);
    if (laid === wind.passCount) renderer.draw(meshes.unwound, cage, COLOURS.wrong);
    if (laid) renderer.draw(meshes.tow, cage, this.#towColours(), { share: laid / wind.passCount });
    if (carriage != null) this.#drawRig(cage);
    if (shown.concrete) {
      renderer.draw(meshes.ghost, cage, COLOURS.concrete, { opacity: 0.06 });
      renderer.draw(meshes.ghostEdges, cage, COLOURS.concrete, { opacity: 0.5 });
    }
    canvas.dataset.laid = laid;
  }

  #drawRig(cage) {
    const { laid, attached, carriage, angle, radius } = this.#moment;
    const place = Matrix.product(Matrix.turnAboutX(-angle), Matrix.shift([carriage, radius, 0]));
    this.renderer.draw(this.meshes.carriage, Matrix.product(cage, place), COLOURS.carriage);
    if (!attached) return;
    const [corner, eye] = [this.wind.pointsOf(laid - 1).at(-1), place.slice(12, 15)];
    const span = new Mesh().ribbon(corner, eye, this.wind.scene.tow_width_mm / 2);
    this.renderer.drawOnce(span, cage, COLOURS.span);
  }

  #towColours() {
    const { wind } = this;
    const { laid } = this.#moment;
    const key = [this.#mode, laid, this.#picked].join();
    if (this.#colours.key !== key) {
      const colourOf = passColours(wind, this.#mode, laid);
      const bytes = new Uint8Array(this.meshes.tow.positions.length);
      const size = bytes.length / wind.passCount;
      for (let pass = 0; pass < laid; pass++) {
        const picked = wind.kindOf(pass) === "layer" && wind.passes.link[pass] === this.#picked;
        const colour = picked ? COLOURS.picked : colourOf(pass);
        for (let i = 0; i < size; i++) bytes[pass * size + i] = colour[i % 3];
      }
      this.#colours = { key, bytes };
    }
    return this.#colours.bytes;
  }

  #hover({ offsetX: x, offsetY: y, type }) {
    if (!this.cageToClip) return;
    this.#pick(type === "pointermove" && this.camera.dragging ? null : this.#linkNear(x, y));
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const left = x + this.tip.offsetWidth + 16 > width ? x - this.tip.offsetWidth - 16 : x + 16;
    this.tip.style.left = `${Math.max(0, left)}px`;
    this.tip.style.top = `${clamp(y + 16, 0, height - this.tip.offsetHeight)}px`;
  }

  #pick(index) {
    if (index === this.#picked) return;
    this.#picked = index;
    this.tip.hidden = index === null;
    const link = this.wind.scene.links[index];
    if (link) this.tip.replaceChildren(el("strong", {}, `Link ${link.id}`), factList(link.facts));
    this.#redraw();
  }

  #linkNear(x, y) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    let [nearest, least] = [null, PICK_PIXELS];
    for (const leg of this.wind.scene.legs) {
      const clip = leg.points.map((point) => Matrix.apply(this.cageToClip, point));
      if (clip.some((point) => point[3] <= 0)) continue;
      const [a, b] = clip.map(([across, up, , w]) => [
        ((1 + across / w) * width) / 2 - x,
        ((1 - up / w) * height) / 2 - y,
        0,
      ]);
      const run = Vector.minus(b, a);
      const part = clamp(-Vector.dot(a, run) / (Vector.dot(run, run) || 1), 0, 1);
      const distance = Math.hypot(...Vector.along(a, run, part));
      if (distance < least) [nearest, least] = [leg.link, distance];
    }
    return nearest;
  }
}
