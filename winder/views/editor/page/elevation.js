// The dimensioned elevation, and the plan where the width varies.

import { profileHandle, profilePoints } from "./handles.js";
import { linkShapes, spacingChain } from "./links.js";
import { alongScale, between, dimension, line, MARGIN, pointsText, svg, text } from "./svg.js";
import { shortNumber } from "./widgets.js";

const TOP = 44;
const PLAN_PIXELS = 44;
const MOST_STRETCH = 4;

function loadText({ dead, live }, unit) {
  const sizes = [dead, live].map((size) => shortNumber(size ?? 0));
  return dead || live ? `${sizes.join(" + ")} ${unit}` : "";
}

function loadMarks({ points, spreads }, along) {
  const spread = (load, row) => {
    const [x, right] = [along.at(load.start), along.at(load.to)];
    const y = TOP - 13 - 11 * Math.min(row, 1);
    return [
      svg("rect", { x, y, width: right - x, height: 10, class: "spread" }),
      text([x + 4, y + 9], loadText(load, "kN/m"), "start", "small"),
    ];
  };
  const point = (load) => {
    const x = along.at(load.at);
    return [
      svg("path", { d: `M${x},${TOP - 36}v34m-4,-8l4,8l4,-8`, class: "force" }),
      text([x + 5, TOP - 28], loadText(load, "kN"), "start", "small"),
    ];
  };
  return [spreads.map(spread), points.map(point)];
}

function barLine({ depth, diameter, extent, removed }, { x }, { along, down, perMm }) {
  const stations = [extent[0], ...x.filter((at) => at > extent[0] && at < extent[1]), extent[1]];
  const points = pointsText(stations.map((at) => [along.at(at), down(between(x, depth, at))]));
  const width = Math.max(1.5, diameter * perMm);
  return svg("polyline", { points, "stroke-width": width, class: removed ? "bar removed" : "bar" });
}

function handles(session, name, along, place, perMm) {
  const toMm = (right, down) => [right / along.perMm, down / perMm];
  const points = profilePoints(session, name);
  const isRoomy = ({ x }, index) => !index || (x - points[index - 1].x) * along.perMm > 34;
  return points.map((point, index) =>
    profileHandle(session, name, index, {
      place,
      toMm,
      key: "along",
      showsValue: isRoomy(point, index),
    }),
  );
}

function plan(session, along, top) {
  const { x, profiles } = session.view.drawing;
  const { values } = profiles.width;
  const perMm = PLAN_PIXELS / Math.max(...values) / 2;
  const middle = top + PLAN_PIXELS / 2;
  const place = (at, width) => [along.at(at), middle + width * perMm];
  const side = (sign) => x.map((at, index) => place(at, sign * values[index]));
  return [
    text([MARGIN.left - 12, middle + 4], "Plan", "end", "quiet"),
    svg("polygon", { points: pointsText([...side(1), ...side(-1).reverse()]), class: "concrete" }),
    handles(session, "width", along, place, perMm),
  ];
}

/** Returns its `height` and its `nodes`. The depth is stretched where the beam is slender. */
export function elevation(session, focus, width, mostDepthPixels) {
  const { drawing } = session.view;
  const { length, x, profiles, flange, loads, links } = drawing;
  const along = alongScale(length, width);
  const depths = profiles.depth.values;
  const deepest = Math.max(...depths);
  const room = mostDepthPixels / (deepest * along.perMm);
  const stretch = room < 1 ? room : Math.min(MOST_STRETCH, Math.floor(2 * room) / 2);
  const perMm = along.perMm * stretch;
  const down = (depth) => TOP + depth * perMm;
  const scale = { along, down, perMm };
  const place = (at, depth) => [along.at(at), down(depth)];
  const outline = [
    place(length, 0),
    place(0, 0),
    ...x.map((at, index) => place(at, depths[index])),
  ];
  const support = (at) => {
    const [left, top] = place(at, between(x, depths, at));
    return svg("path", { d: `M${left},${top}l7,12h-14z`, class: "support" });
  };
  const chain = down(deepest) + 46;
  const hasPlan = !drawing.round && new Set(profiles.width.values).size > 1;
  const height = chain + 32 + (hasPlan ? PLAN_PIXELS + 34 : 0);
  const cut = along.at(focus.station);
  const nodes = [
    svg("polygon", { points: pointsText(outline), class: "concrete" }),
    flange && line(place(0, flange.depth), place(length, flange.depth), "flange"),
    drawing.bars.map((bar) => barLine(bar, drawing, scale)),
    loads && [loadMarks(loads, along), loads.supports.map(support)],
    spacingChain(links, length, along, chain),
    dimension([along.at(0), chain + 22], [along.at(length), chain + 22], shortNumber(length)),
    dimension([MARGIN.left - 18, TOP], [MARGIN.left - 18, down(deepest)], shortNumber(deepest, 0)),
    stretch !== 1 && text([width - 6, 13], `depth drawn × ${shortNumber(stretch)}`, "end", "quiet"),
    line([cut, TOP - 16], [cut, height], "cut"),
    linkShapes(links, focus, scale),
    handles(session, "depth", along, place, perMm),
    hasPlan && plan(session, along, chain + 38),
  ];
  return { height, nodes };
}
