// The dimensioned section at the station in focus.

import { profileHandle, profilePoints } from "./handles.js";
import { between, dimension, pointsText, svg, text } from "./svg.js";
import { shortNumber } from "./widgets.js";

const ROOM = { left: 56, right: 30, top: 44, bottom: 30 };
const AT_POINT_MM = 1;

/** A band round the bars that the link turns on, in winding order. */
function linkBand(link, bars, place, perMm) {
  const nearest = ([, y, depth]) =>
    bars.reduce((best, bar) => {
      const away = (each) => Math.hypot(each.y - y, each.depth - depth);
      return away(bar) < away(best) ? bar : best;
    });
  const points = pointsText(link.corners.map(nearest).map(({ y, depth }) => place(y, depth)));
  const inside = 2 * perMm * Math.max(...link.corners.map((corner) => corner[3]));
  return [
    svg("polygon", { points, class: "band", "stroke-width": inside + 5 }),
    svg("polygon", { points, class: "band inside", "stroke-width": inside }),
  ];
}

/** A handle where the profile is constant, or has a point at this station. */
function handleAt(session, name, station, geometry) {
  const isHere = ({ x, slides }) => !slides || Math.abs(x - station) < AT_POINT_MM;
  const index = profilePoints(session, name).findIndex(isHere);
  const options = { ...geometry, key: "section", showsValue: false };
  return index >= 0 && profileHandle(session, name, index, options);
}

export function section(session, focus, width, height) {
  const { x, sections, bars, links, profiles } = session.view.drawing;
  const { station } = focus;
  const here = (values) => between(x, values, station);
  const outline = sections[0].map((_, corner) =>
    [0, 1].map((axis) => here(sections.map((corners) => corners[corner][axis]))),
  );
  const largest = (axis) => Math.max(...sections.flat().map((corner) => corner[axis]));
  const perMm = Math.min(
    (width - ROOM.left - ROOM.right) / (2 * largest(0)),
    (height - ROOM.top - ROOM.bottom) / largest(1),
  );
  const place = (y, depth) => [
    (width + ROOM.left - ROOM.right) / 2 + y * perMm,
    ROOM.top + depth * perMm,
  ];
  const [half, depth] = [0, 1].map((axis) => Math.max(...outline.map((corner) => corner[axis])));
  const soffit = here((profiles.bottom_width ?? profiles.width).values) / 2;
  const cut = bars
    .filter(({ extent }) => extent[0] <= station && station <= extent[1])
    .map((bar) => ({ ...bar, y: here(bar.y), depth: here(bar.depth) }));
  const away = (link) => Math.min(...link.corners.map(([at]) => Math.abs(at - station)));
  const link = focus.link ?? links.toSorted((a, b) => away(a) - away(b))[0];
  const across = (reach, y) =>
    dimension([place(-reach, 0)[0], y], [place(reach, 0)[0], y], shortNumber(2 * reach, 0));
  const left = place(-half, 0)[0] - 16;
  const sideways = (level) => ({
    place: (_, value) => place(value / 2, level),
    toMm: (right) => [0, (2 * right) / perMm],
  });
  const dot = (bar) => {
    const [cx, cy] = place(bar.y, bar.depth);
    const r = Math.max(1.5, (bar.diameter * perMm) / 2);
    return svg("circle", { cx, cy, r, class: bar.removed ? "dot removed" : "dot" });
  };
  return [
    text([8, 15], `Section at ${shortNumber(station, 0)}`, "start", "quiet"),
    svg("polygon", { points: pointsText(outline.map((yz) => place(...yz))), class: "concrete" }),
    link && cut.length > 0 && linkBand(link, cut, place, perMm),
    cut.map(dot),
    across(half, ROOM.top - 9),
    Math.abs(half - soffit) > 0.5 && across(soffit, place(0, depth)[1] + 24),
    dimension([left, ROOM.top], [left, place(0, depth)[1]], shortNumber(depth, 0)),
    handleAt(session, "depth", station, {
      place: (_, value) => place(0, value),
      toMm: (_, down) => [0, down / perMm],
    }),
    handleAt(session, "width", station, sideways(profiles.bottom_width ? 0 : 0.7 * depth)),
    handleAt(session, "bottom_width", station, sideways(depth)),
  ];
}
