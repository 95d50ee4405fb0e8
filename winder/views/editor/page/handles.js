// The points of the beam's profiles, which can be dragged or moved with the arrow keys.

import { arrowOf, draggable, snapped, STEP_MM, svg, text } from "./svg.js";
import { shortNumber } from "./widgets.js";

const CURVES = ["linear", "smooth", "parabola"];

/** A profile's points: { x, value, path, slides }. One from a table has none that can move. */
export function profilePoints(session, name) {
  const { drawing } = session.view;
  const given = session.valueAt("design", ["beam", name]);
  const points = drawing.profiles[name]?.points;
  if (!points || given === undefined) return [];
  if (typeof given !== "object") {
    return [{ x: drawing.length / 2, value: points[0][1], path: ["beam", name], slides: false }];
  }
  const kind = CURVES.find((each) => each in given);
  const point = ([x, value], index) => ({
    x,
    value,
    path: ["beam", name, kind, index],
    slides: true,
  });
  return kind ? points.map(point) : [];
}

function editsFor(point, x, value) {
  const set = (path, to) => ({ path, value: to, keep_unit: true });
  if (!point.slides) return [set(point.path, value)];
  const moved = [x !== point.x && set([...point.path, 0], x)];
  return [...moved, value !== point.value && set([...point.path, 1], value)].filter(Boolean);
}

/**
 * A handle for point `index` of a profile. `place(x, value)` gives its pixels, and
 * `toMm(right, down)` turns pixels into a change of [station, value].
 */
export function profileHandle(session, name, index, { place, toMm, key, showsValue = true }) {
  const point = profilePoints(session, name)[index];
  const words = name.replace("_", " ");
  const label = point.slides ? `${words} point ${index + 1}` : words;
  const dragged = (right, down) => {
    const [along, more] = toMm(right, down);
    const slid = point.slides && Math.abs(along) >= STEP_MM && Math.abs(right) > 6;
    return [
      slid ? snapped(point.x + along) : point.x,
      Math.abs(more) >= STEP_MM / 2 ? Math.max(STEP_MM, snapped(point.value + more)) : point.value,
    ];
  };
  const figure = text([0, 20], "", "middle", "figure");
  const show = (x, value, isDragged) => {
    node.setAttribute("transform", `translate(${place(x, value)})`);
    const station = isDragged && point.slides ? ` at ${shortNumber(x)}` : "";
    figure.textContent = isDragged || showsValue ? shortNumber(value) + station : "";
  };
  const onkeydown = (event) => {
    const arrow = arrowOf(event);
    if (!arrow) return;
    event.preventDefault();
    const [along, more] = toMm(...arrow).map(
      (mm) => Math.sign(mm) * (event.shiftKey ? 1 : STEP_MM),
    );
    session.edit(() => {
      const now = profilePoints(session, name)[index];
      return now ? editsFor(now, now.x + along, now.value + more) : [];
    });
  };
  const attributes = {
    class: "handle",
    tabindex: 0,
    role: "slider",
    "aria-label": `Move the ${label}`,
    "aria-valuenow": point.value,
    "data-key": `${key} ${label}`,
  };
  const marks = [svg("circle", { r: 12, class: "reach" }), svg("circle", { r: 5 }), figure];
  const node = svg("g", { ...attributes, onkeydown }, marks);
  show(point.x, point.value, false);
  return draggable(node, {
    move: (right, down) => show(...dragged(right, down), true),
    drop: (right, down) => session.edit(editsFor(point, ...dragged(right, down))),
  });
}
