// A spacing for a run that is a list of links, such as sizing writes. Its grading is kept.

import { fieldRow, typedControl } from "./controls.js";
import { keyText, typedValue } from "./schema.js";
import { between } from "./svg.js";
import { note } from "./widgets.js";

const LEAST_MM = 20;
const HINT = "On average. The first and last links stay, and so do their leans and layers.";

/** The steepest link at each top, from left to right. Any other is a zigzag's diagonal. */
function mainLinks(links) {
  const lean = ({ top, bottom }) => Math.abs(top - bottom);
  const byTop = new Map(links.toSorted((a, b) => lean(b) - lean(a)).map((at) => [at.top, at]));
  return [...byTop.values()].sort((a, b) => a.top - b.top);
}

function meanSpacing(main) {
  return (main.at(-1).top - main[0].top) / (main.length - 1);
}

function respaced(links, spacing) {
  const main = mainLinks(links);
  const last = main.length - 1;
  const bays = Math.max(1, Math.round((last * meanSpacing(main)) / spacing));
  const places = main.map((_, index) => index);
  const station = (key, at) =>
    Math.round(
      between(
        places,
        main.map((link) => link[key]),
        at,
      ),
    );
  const placed = Array.from({ length: bays + 1 }, (_, index) => {
    const at = (index * last) / bays;
    if (Number.isInteger(at)) return main[at];
    return { ...main[Math.round(at)], top: station("top", at), bottom: station("bottom", at) };
  });
  const diagonals = placed.slice(1).flatMap((right, index) => {
    const left = placed[index];
    const bay = Math.floor(((index + 0.5) * last) / bays);
    const old = (from, to) => links.find((at) => at.top === from.top && at.bottom === to.bottom);
    const [down, up] = [old(main[bay], main[bay + 1]), old(main[bay + 1], main[bay])];
    return [
      down && { ...down, top: left.top, bottom: right.bottom },
      up && { ...up, top: right.top, bottom: left.bottom },
    ].filter(Boolean);
  });
  return [...placed, ...diagonals].sort((a, b) => a.top + a.bottom - b.top - b.bottom);
}

/** `place` is that of the list. There is no field unless its stations are plain numbers. */
export function spacingField(place) {
  const { session, paper, path } = place;
  const now = () => session.valueAt(paper, path);
  const isPlain = (link) =>
    Number.isFinite(link?.top) && Number.isFinite(link.bottom) && !link.angle;
  const isRun = (links) =>
    Array.isArray(links) && links.every(isPlain) && mainLinks(links).length > 1;
  if (!isRun(now())) return null;
  let before = null; // each figure that is typed starts from the links as they were
  const change = (text) => {
    const spacing = typedValue(text);
    const isSound = typeof spacing === "number" && spacing >= LEAST_MM;
    row.querySelector(".fault")?.remove();
    if (!isSound) row.append(note("bad fault", `Give a number of mm, from ${LEAST_MM}.`));
    return { edits: isSound ? [{ paper, path, value: respaced(before ?? now(), spacing) }] : [] };
  };
  const read = () => (isRun(now()) ? meanSpacing(mainLinks(now())).toFixed(0) : "");
  const key = `${keyText(path)} spacing`;
  const attributes = { "data-key": key, "aria-label": "Spacing" };
  const control = typedControl(session, "input", attributes, read, change);
  for (const type of ["focus", "settle"]) control.addEventListener(type, () => (before = null));
  control.addEventListener("input", () => (before ??= now()));
  const about = { description: HINT, "x-unit": "mm" };
  const row = fieldRow({ path: [...path, "spacing"] }, about, control, "Spacing");
  return row;
}
