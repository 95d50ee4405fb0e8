// Demand against capacity along the beam, on the elevation's own scale.

import { alongScale, between, line, MARGIN, pointsText, svg, text } from "./svg.js";

const HEADING = 20;
const FOOT = 8;
const HEADROOM = 3; // times the demand, past which capacity is cut off

const figure = (value) => String(Number(value.toPrecision(3)));

/** The rule in focus or the one that governs, then shear and flexure. */
export function rulesToChart(verdict, kind, count) {
  const rules = verdict.rules.filter((rule) => rule.along);
  const named = [kind ?? rules[0]?.kind, "shear", "flexure"].map((each) =>
    rules.find((rule) => rule.kind === each),
  );
  return [...new Set([...named, ...rules].filter(Boolean))].slice(0, count);
}

export function chart(verdict, rule, length, station, [width, top, height]) {
  const along = alongScale(length, width);
  const { x } = verdict;
  const { demand, capacity } = rule.along;
  const most = Math.max(...demand);
  const ceiling = Math.max(most, Math.min(HEADROOM * most || Infinity, Math.max(...capacity))) || 1;
  const floor = top + height - FOOT;
  const up = (value) => floor - (Math.min(value, ceiling) / ceiling) * (height - HEADING - FOOT);
  const curve = (values) => x.map((at, index) => [along.at(at), up(values[index])]);
  const base = [x.at(-1), x[0]].map((at) => [along.at(at), floor]);
  const excess = demand.map((value, index) => Math.min(value, capacity[index]));
  const [asked, given] = [demand, capacity].map((values) => between(x, values, station));
  const isWithin = x[0] <= station && station <= x.at(-1) && given < 1e9;
  const reading = isWithin ? `${figure(asked)} against ${figure(given)} ${rule.unit}` : rule.unit;
  const right = width - MARGIN.right;
  return [
    text([MARGIN.left, top + 13], `${rule.name}: ${reading}`, "start", "title"),
    text([right - 70, top + 13], "demand", "end", "demand"),
    text([right, top + 13], "capacity", "end", "capacity"),
    text([MARGIN.left - 6, up(ceiling) + 8], figure(ceiling), "end", "quiet"),
    text([MARGIN.left - 6, floor], "0", "end", "quiet"),
    svg("polygon", { points: pointsText([...curve(demand), ...base]), class: "demand" }),
    svg("polygon", {
      points: pointsText([...curve(demand), ...curve(excess).reverse()]),
      class: "excess",
    }),
    svg("polyline", { points: pointsText(curve(capacity)), class: "capacity" }),
    line([MARGIN.left, floor], [right, floor], "axis"),
    line([along.at(station), top + HEADING], [along.at(station), floor], "cut"),
  ];
}
