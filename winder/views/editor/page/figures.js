// What the design costs, and how that has changed since the last save.

import { clockText, el, setText } from "./viewer.js";

const FIGURES = [
  ["concrete_m3", "Concrete", (m3) => `${m3.toFixed(3)} m³`],
  ["tow_m", "Tow", (metres) => `${metres.toFixed(1)} m`],
  ["seconds", "Winding time", clockText],
  ["parts", "Parts to fit", String],
];

function changeText(now, saved, words) {
  if (now == null || saved == null) return "";
  const size = words(Math.abs(now - saved));
  return size === words(0) ? "±0" : `${now > saved ? "+" : "−"}${size}`;
}

export class Figures {
  constructor(session, results) {
    Object.assign(this, { session, results });
    this.rows = FIGURES.map(([, name]) =>
      el("tr", {}, el("th", { scope: "row" }, name), el("td"), el("td", { class: "change" })),
    );
    const head = el(
      "tr",
      {},
      el("td"),
      el("th", {}, "Now"),
      el("th", { title: "Since the last save" }, "Change"),
    );
    this.element = el("table", { class: "figures", "aria-label": "Cost" }, head, this.rows);
  }

  update() {
    const { session, results } = this;
    const now = { concrete_m3: session.view.concrete_m3, ...results.rehearsal.last?.figures };
    for (const [index, [key, , words]] of FIGURES.entries()) {
      const row = this.rows[index];
      const isCurrent = index ? results.rehearsal.state === "current" : !session.isBusy;
      row.classList.toggle("stale", !isCurrent);
      setText(row.cells[1], now[key] == null ? "–" : words(now[key]));
      setText(row.cells[2], isCurrent ? changeText(now[key], results.saved[key], words) : "");
    }
  }
}
