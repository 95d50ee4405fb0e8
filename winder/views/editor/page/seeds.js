// First values for what the user adds, so that it shows at once and can be changed from there.

const round = (value, step = 10) => Math.round(value / step) * step;

function sizesOf({ drawing }) {
  const length = drawing?.length ?? 2000;
  return { length, inset: round(length / 20), middle: round(length / 2) };
}

function linkKeys(view) {
  const { length, inset, middle } = sizesOf(view);
  return {
    from: inset,
    to: length - inset,
    spacing: 150,
    pitch: 100,
    angle: 60,
    zones: ["5 @ 100"],
    at: [{ top: middle, bottom: middle }],
  };
}

/** For a table, or a new entry of a list, named by its keys without their numbers. */
export function seedFor(name, view, list = []) {
  const { length, inset, middle } = sizesOf(view);
  const { from, to, spacing } = linkKeys(view);
  const unused = (stem) => {
    const ids = list.map((each) => each.id);
    return [...ids, 0].map((_, index) => `${stem}${index + 1}`).find((id) => !ids.includes(id));
  };
  const seeds = {
    "beam.flange": { width: 600, depth: 80 },
    bars: { diameter: 10, bottom: 2, top: 2 },
    bar: { id: unused("bar-"), diameter: 10, y: 0, depth: 40 },
    links: { pattern: "vertical", from, to, spacing, layers: 2 },
    "links.zones": "5 @ 100",
    "links.at": { top: middle, bottom: middle },
    helix: { id: unused("H") },
    concrete: { strength: 35 },
    loading: { supports: [inset, length - inset], dead: 2, live: 2 },
    "loading.points": middle,
    "loading.point": { at: middle, dead: 0, live: 5 },
    "loading.spread": { from: inset, to: middle, dead: 0, live: 2 },
    radial: { letter: "Y", max_speed: 50, acceleration: 200, steps_per_mm: 80 },
  };
  return seeds[name];
}

/** Changes of a run's keys that give it another pattern: [key, value], with null to delete. */
export function patternChanges(run, pattern, keysByPattern, view) {
  const sets = keysByPattern[pattern];
  const wanted = sets.findLast((keys) => keys.every((key) => key in run)) ?? sets[0];
  const others = [...Object.values(keysByPattern).flat(2), "file", "sheet", "decimal", "beam"];
  const unwanted = [...new Set(others)].filter((key) => key in run && !wanted.includes(key));
  const seeds = { ...linkKeys(view), ...(run.spacing && { pitch: run.spacing }) };
  return [
    ["pattern", pattern],
    ...unwanted.map((key) => [key, null]),
    ...wanted.filter((key) => !(key in run)).map((key) => [key, seeds[key]]),
  ];
}

/** A profile of another kind, as near to the present one as that kind can be. */
export function profileAs(kind, now, view, name) {
  const { length, middle } = sizesOf(view);
  const points = now?.linear ?? now?.smooth ?? now?.parabola;
  const drawn = view.drawing?.profiles[name]?.values;
  const level = typeof now === "object" ? (points?.[0][1] ?? drawn?.[0] ?? 200) : (now ?? 200);
  const at = (share) => (points && drawn ? drawn[Math.round(share * (drawn.length - 1))] : level);
  if (kind === "constant") return drawn ? Math.max(...drawn) : level;
  if (kind === "file") return { file: `${name}.csv` };
  if (points && (kind !== "parabola" || points.length === 3)) return { [kind]: points };
  return { [kind]: [0, middle, length].map((x) => [x, at(x / length)]) };
}

/** Where a point can be added, in the middle of the widest gap: [index, point]. */
export function newPoint(points) {
  const gaps = points.slice(1).map(([x], index) => x - points[index][0] || 0);
  const index = gaps.indexOf(Math.max(...gaps));
  if (index < 0) return [1, [1000, points[0][1]]];
  const middle = (a, b) => (Number.isFinite(a + b) ? round((a + b) / 2, 1) : a);
  return [index + 1, points[index].map((value, axis) => middle(value, points[index + 1][axis]))];
}
