// The form for the one link that is in focus.

import { showValue, typedControl } from "./controls.js";
import { typedValue } from "./schema.js";
import { el, setText } from "./viewer.js";
import { button, fill, note, whenChanged } from "./widgets.js";

const FIELDS = [
  ["layers", "Layers", ""],
  ["corner_radius", "Corner radius", "mm"],
  ["top", "Top at", "mm"],
  ["bottom", "Bottom at", "mm"],
];
const HELP = [
  "Drag a link or a round handle; click a link to set its layers and its corner radius.",
  "With the keys: Tab to the links, ← → to choose one, Shift and ← → to move it, " +
    "Enter for its form, Delete to remove it. The arrows move a handle by 5 mm, or 1 with Shift.",
];

/** What is wrong with a value, or nothing. */
function faultOf(key, value) {
  if (key === "layers") return Number.isInteger(value) && value > 0 ? "" : "Give a whole number.";
  return typeof value === "number" && value >= 0 ? "" : "Give a number of mm.";
}

export class Inspector {
  constructor(session, focus, revealKey) {
    Object.assign(this, { session, focus });
    this.title = el("h3");
    this.rows = FIELDS.map((each) => this.#row(...each));
    this.toRun = button("Its run", () => revealKey(focus.link.key), { class: "minor" });
    const remove = () => focus.changeLink(() => ({ remove: true }));
    this.remove = button("Remove", remove, { class: "minor" });
    this.element = el("div", { class: "inspector", role: "group", "aria-label": "This link" });
  }

  update() {
    const { link } = this.focus;
    this.#build(link ? link.top !== null : null);
    if (!link) return;
    setText(this.title, `Link ${link.id}`);
    for (const input of this.element.querySelectorAll("input")) {
      showValue(input, this.session.isBusy);
      if (!input.dataset.typing) input.closest(".row").querySelector(".fault")?.remove();
    }
  }

  #build = whenChanged((isClosed) => {
    const heading = el("header", {}, this.title, this.toRun, isClosed && this.remove);
    const help = isClosed === null ? HELP : ["A spiral is one link: change it in its run."];
    const helpLines = help.map((words) => el("p", { class: "quiet" }, words));
    fill(this.element, isClosed !== null && heading, isClosed ? this.rows : helpLines);
  });

  #row(key, label, unit) {
    const { session, focus } = this;
    const change = (words) => {
      const value = typedValue(words) ?? (key === "corner_radius" ? 0 : null);
      const fault = faultOf(key, value);
      row.querySelector(".fault")?.remove();
      if (fault) row.append(note("bad fault", fault));
      return { edits: fault ? [] : focus.linkEdits(() => ({ [key]: value })) };
    };
    const placeholder = key === "corner_radius" && "the bar's";
    const read = () => String(focus.link?.[key] ?? "");
    const input = typedControl(
      session,
      "input",
      { "aria-label": label, placeholder },
      read,
      change,
    );
    const row = el(
      "div",
      { class: "row" },
      el("span", { class: "name" }, label),
      el("span", { class: "controls" }, input, el("small", {}, unit)),
    );
    return row;
  }
}
