// Drawing in SVG: nodes, dimensions, and things that can be dragged or moved with the keys.

const CLICK_PIXELS = 3;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const STEP_MM = 5;
export const MARGIN = { left: 54, right: 46 }; // of every drawing along the beam

export function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

export function pointsText(points) {
  return points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
}

export function line([x1, y1], [x2, y2], kind) {
  return svg("line", { x1, y1, x2, y2, class: kind });
}

export function text([x, y], content, anchor = "middle", kind = null) {
  return svg("text", { x, y, "text-anchor": anchor, class: kind }, String(content));
}

/** A dimension line with its ticks. The figure is left out where it has no room. */
export function dimension(from, to, figure) {
  const isLevel = from[1] === to[1];
  const middle = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
  const tick = ([x, y]) => line([x - 3, y + 3], [x + 3, y - 3]);
  const fits = !isLevel || Math.abs(to[0] - from[0]) > 7 * (String(figure).length + 1);
  const label = isLevel
    ? text([middle[0], middle[1] - 4], figure)
    : text([middle[0] - 6, middle[1] + 4], figure, "end");
  return svg("g", { class: "dimension" }, line(from, to), tick(from), tick(to), fits && label);
}

/** Pixels from stations, and back, for a drawing of this width. */
export function alongScale(length, width) {
  const perMm = (width - MARGIN.left - MARGIN.right) / length;
  return { perMm, at: (x) => MARGIN.left + x * perMm, station: (at) => (at - MARGIN.left) / perMm };
}

export function snapped(value) {
  return Math.round(value / STEP_MM) * STEP_MM;
}

/** The value at `x` of what is known at rising `stations`. */
export function between(stations, values, x) {
  const after = stations.findIndex((station) => station >= x);
  if (after <= 0) return values.at(after);
  const share = (x - stations[after - 1]) / (stations[after] - stations[after - 1]);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

export function arrowOf(event) {
  return event.ctrlKey || event.metaKey || event.altKey ? undefined : ARROWS[event.key];
}

/** `move` and `drop` get the pixels dragged; `press` is for a click. Escape calls a drag off. */
export function draggable(node, { move, drop, press }) {
  node.addEventListener("pointerdown", (down) => {
    if (down.button) return;
    down.stopPropagation();
    const root = node.ownerSVGElement;
    const ending = new AbortController();
    const options = { signal: ending.signal };
    const offset = (event) => [event.clientX - down.clientX, event.clientY - down.clientY];
    let hasMoved = false;
    const end = (act) => {
      ending.abort();
      delete root.dataset.dragging;
      act();
      root.dispatchEvent(new Event("dragged"));
    };
    const onMove = (event) => {
      hasMoved ||= Math.hypot(...offset(event)) > CLICK_PIXELS;
      if (hasMoved) move(...offset(event));
    };
    const onUp = (event) => end(() => (hasMoved ? drop(...offset(event)) : press?.()));
    const callOff = () => end(() => move(0, 0));
    root.dataset.dragging = "yes";
    addEventListener("pointermove", onMove, options);
    addEventListener("pointerup", onUp, options);
    addEventListener("pointercancel", callOff, options);
    addEventListener("keydown", (event) => event.key === "Escape" && callOff(), options);
  });
  return node;
}
