// The links on the elevation: choosing one, dragging it, and their spacings as dimensions.

import { arrowOf, dimension, draggable, pointsText, snapped, STEP_MM, svg, text } from "./svg.js";
import { shortNumber } from "./widgets.js";

const moved = (link, by) => ({ top: link.top + by, bottom: link.bottom + by });

function onKey(event, links, focus) {
  const [step] = arrowOf(event) ?? [];
  const now = links.indexOf(focus.link);
  if (step && event.shiftKey) focus.changeLink((link) => moved(link, step * STEP_MM));
  else if (step) focus.onLink(links[now < 0 ? 0 : now + step] ?? focus.link);
  else if (event.key === "Home" || event.key === "End") {
    focus.onLink(links.at(event.key === "Home" ? 0 : -1));
  } else if (event.key === "Delete") focus.changeLink(() => ({ remove: true }));
  else if (event.key === "Enter") document.querySelector(".inspector input")?.focus();
  else return;
  event.preventDefault();
}

function linkShape(link, focus, { along, down }) {
  const corners = link.corners.map(([x, , depth]) => [along.at(x), down(depth)]);
  const points = pointsText(link.top === null ? corners : [...corners, corners[0]]);
  const figure = text([along.at(link.top ?? 0), down(0) - 6], "", "middle", "figure");
  const isChosen = link === focus.link;
  const node = svg(
    "g",
    {
      class: "link",
      id: `link-${link.id}`,
      role: "option",
      "aria-selected": String(isChosen),
      "aria-label": `Link ${link.id}, ${link.layers} layers`,
    },
    svg("polyline", { points, class: "reach" }),
    svg("polyline", { points, "stroke-width": 0.8 + Math.min(link.layers, 8) * 0.35 }),
    figure,
  );
  const press = () => focus.onLink(link);
  const by = (right) => (link.top === null ? 0 : snapped(right / along.perMm));
  const move = (right) => {
    node.setAttribute("transform", `translate(${by(right) * along.perMm})`);
    figure.textContent = by(right) ? shortNumber(link.top + by(right)) : "";
  };
  const drop = (right) => {
    press();
    if (by(right)) focus.changeLink((now) => moved(now, by(right)));
  };
  return draggable(node, { move, drop, press });
}

export function linkShapes(links, focus, scale) {
  const attributes = {
    class: "links",
    role: "listbox",
    tabindex: 0,
    "aria-label": "Links",
    "aria-activedescendant": focus.link && `link-${focus.link.id}`,
    "data-key": "links",
    onkeydown: (event) => onKey(event, links, focus),
    onfocus: ({ target }) => {
      if (!focus.link && target.matches(":focus-visible")) focus.onLink(links[0]);
    },
  };
  const shapes = links.map((link) => linkShape(link, focus, scale));
  return shapes.length > 0 && svg("g", attributes, shapes);
}

/** A chain from end to end through the links' tops, with equal spacings as "10 @ 100". */
export function spacingChain(links, length, along, y) {
  const tops = links.filter((link) => link.top !== null).map((link) => link.top);
  if (!tops.length) return [];
  const stations = [...new Set([0, ...tops, length])].sort((a, b) => a - b);
  const runs = [];
  for (const [index, to] of stations.slice(1).entries()) {
    const [from, last] = [stations[index], runs.at(-1)];
    const isBetweenLinks = index > 1 && to < length;
    if (isBetweenLinks && Math.abs(to - from - last.gap) < 0.5) {
      Object.assign(last, { to, count: last.count + 1 });
    } else runs.push({ from, to, gap: to - from, count: 1 });
  }
  return runs.map(({ from, to, gap, count }) => {
    const figure = (count > 1 ? `${count} @ ` : "") + shortNumber(gap, 0);
    return dimension([along.at(from), y], [along.at(to), y], figure);
  });
}
