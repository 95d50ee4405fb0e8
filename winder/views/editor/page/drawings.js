// The drawing tab: the elevation over its charts, then the section beside the chosen link.

import { chart, rulesToChart } from "./chart.js";
import { elevation } from "./elevation.js";
import { Inspector } from "./inspector.js";
import { section } from "./section.js";
import { alongScale, arrowOf, snapped, svg, text } from "./svg.js";
import { el } from "./viewer.js";
import { fill, keepingFocus, whenChanged } from "./widgets.js";

const SECTION = [280, 200];
const STATION_STEP_MM = 50;

export class Drawings {
  #redraws = 0; // counts what calls for one though nothing else has changed

  constructor(session, results, focus, revealKey) {
    Object.assign(this, { session, results, focus });
    const onpointerdown = (event) => this.#pointAt(event);
    const ondragged = () => this.#redraw();
    const drawing = (label, more) => svg("svg", { role: "group", "aria-label": label, ...more });
    this.elevation = drawing("Elevation", { class: "elevation", onpointerdown, ondragged });
    this.charts = drawing("Demand against capacity", {
      class: "strength",
      tabindex: 0,
      onpointerdown,
      onkeydown: (event) => this.#stepStation(event),
    });
    this.section = drawing("Section", { width: SECTION[0], height: SECTION[1], ondragged });
    this.inspector = new Inspector(session, focus, revealKey);
    const below = el("div", { class: "below" }, this.section, this.inspector.element);
    this.element = el("div", { class: "drawings" }, this.elevation, this.charts, below);
    new ResizeObserver(() => this.update()).observe(this.element);
  }

  update() {
    const { session, focus, element } = this;
    const { drawing, faults } = session.view;
    const { verdict } = this.results;
    const isBlank = !drawing && !this.elevation.firstChild;
    for (const node of [this.elevation, this.section]) node.classList.toggle("stale", !drawing);
    this.charts.classList.toggle("stale", verdict.state !== "current");
    element.classList.toggle("locked", !drawing);
    element.dataset.key = (!session.isBusy && session.view.keys.design) || "";
    if (isBlank) fill(this.charts, text([24, 30], faults[0]?.message ?? "", "start", "quiet"));
    if (!drawing || !element.clientWidth) return;
    const size = [element.clientWidth, element.clientHeight];
    if (!element.querySelector("[data-dragging]")) {
      this.#drawBeam(drawing, focus.station, focus.link, ...size, this.#redraws);
    }
    this.#drawCharts(verdict.last, focus.station, focus.rule, drawing.length, ...size);
    this.inspector.update();
  }

  #redraw() {
    // While the edit is on its way, what was dragged stays where it was dropped.
    if (this.session.isBusy) this.session.flush().then(() => this.#redraw());
    else this.#redraws++;
    if (!this.session.isBusy) this.update();
  }

  #drawBeam = whenChanged((_drawing, _station, _link, width, room) => {
    const { session, focus } = this;
    const { height, nodes } = elevation(session, focus, width, Math.max(70, 0.17 * room));
    this.elevation.setAttribute("height", height);
    keepingFocus(this.element, () => {
      fill(this.elevation, nodes);
      fill(this.section, section(session, focus, ...SECTION));
    });
  });

  #drawCharts = whenChanged((verdict, station, kind, length, width, room) => {
    const left = room - SECTION[1] - this.elevation.getAttribute("height") - 12;
    const rules = verdict?.rules ? rulesToChart(verdict, kind, left > 330 ? 3 : 2) : [];
    const each = Math.max(62, Math.min(150, left / rules.length));
    const strip = (rule, row) => chart(verdict, rule, length, station, [width, row * each, each]);
    const absent = verdict ? "Demand and capacity show here once the beam can be checked." : "";
    this.charts.setAttribute("height", rules.length * each || 48);
    fill(this.charts, rules.length ? rules.map(strip) : text([54, 28], absent, "start", "quiet"));
  });

  #pointAt(event) {
    const { drawing } = this.session.view;
    if (!drawing) return;
    const { left, width } = event.currentTarget.getBoundingClientRect();
    this.focus.onStation(snapped(alongScale(drawing.length, width).station(event.clientX - left)));
  }

  #stepStation(event) {
    const [step] = arrowOf(event) ?? [];
    if (step && this.session.view.drawing) {
      this.focus.onStation(this.focus.station + step * STATION_STEP_MM);
    }
  }
}
