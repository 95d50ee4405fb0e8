// The panel of forms, with each fault beside its field.

import { BUILT_IN } from "./api.js";
import { showValue, typedControl } from "./controls.js";
import { field } from "./fields.js";
import { el } from "./viewer.js";
import { fill, keepingFocus, note, tabs, whenChanged } from "./widgets.js";

const PAGES = {
  beam: ["Beam", ["name", "beam"]],
  bars: ["Bars", ["bars", "bar"]],
  links: ["Links", ["links", "helix"]],
  loads: ["Loads", ["loading"]],
  materials: ["Materials", ["concrete", "winding"]],
  machine: ["Machine"],
  file: ["File"],
};

function pageOf({ paper, key }) {
  if (paper === "machine") return "machine";
  const table = key.match(/^\w*/)[0];
  return Object.keys(PAGES).find((id) => PAGES[id][1]?.includes(table)) ?? "file";
}

/** All that a form's controls are, but for their values. */
function shapeOf(root) {
  const parts = root.querySelectorAll("[data-key], option, p.quiet");
  return [...parts].map((node) => node.dataset.key ?? node.textContent).join("\n");
}

export class Forms {
  #page = "beam";

  constructor(session, results, schemas, machines) {
    Object.assign(this, { session, results, schemas, machines });
    this.body = el("div", { class: "form", role: "tabpanel" });
    const names = Object.fromEntries(Object.entries(PAGES).map(([id, [name]]) => [id, name]));
    this.tabs = tabs("Forms", names, (id) => {
      this.#page = id;
      this.update();
    });
    this.element = el("section", { class: "forms" }, this.tabs.element, this.body);
    this.tabs.choose("beam");
  }

  update() {
    const { session } = this;
    this.#build(this.#page, session.view);
    for (const control of this.body.querySelectorAll("[data-key]")) {
      showValue(control, session.isBusy);
    }
    if (!session.isBusy)
      this.#showFaults(JSON.stringify(this.results.faults), this.body.firstChild);
  }

  /** Open the form that has a key, and put the focus in its field. */
  reveal(fault) {
    this.tabs.choose(pageOf(fault));
    const row = this.#rowOf(fault.key) ?? this.body;
    row.closest("details")?.setAttribute("open", "");
    row.scrollIntoView({ block: "center" });
    row.querySelector("input, select, textarea, button")?.focus();
  }

  #build = whenChanged((page) => {
    const fresh = el("div", { "data-page": page }, this.#fields(page).flat());
    const old = this.body.firstChild;
    const isSamePage = old?.dataset.page === page;
    if (isSamePage && shapeOf(old) === shapeOf(fresh)) return;
    for (const summary of isSamePage ? old.querySelectorAll("details[open] > summary") : []) {
      const same = fresh.querySelector(`[data-key="${CSS.escape(summary.dataset.key)}"]`);
      same?.parentNode.setAttribute("open", "");
    }
    keepingFocus(this.body, () => fill(this.body, fresh));
  });

  #fields(page) {
    const { session } = this;
    if (page === "file") return [this.#text("design", "The design file")];
    const paper = page === "machine" ? "machine" : "design";
    const chooser = paper === "machine" ? [this.#machineChooser()] : [];
    if (!session.view[paper]) return [...chooser, this.#text(paper, `The ${paper} file`)];
    const schema = this.schemas[paper];
    const keys = PAGES[page][1] ?? Object.keys(schema.properties).filter((key) => key !== "format");
    const place = (key) => ({ session, schema, paper, path: [key] });
    return [...chooser, ...keys.map((key) => field(place(key), schema.properties[key]))];
  }

  #text(paper, label) {
    const { session } = this;
    const change = (text) => ({
      papers: { ...session.papers, [paper]: { file: session.papers[paper].file, text } },
    });
    const attributes = { "data-key": `${paper} text`, "aria-label": label, wrap: "off" };
    return typedControl(session, "textarea", attributes, () => session.papers[paper].text, change);
  }

  #machineChooser() {
    const { session } = this;
    const now = session.papers.machine.file;
    const option = (name) => {
      const text = name.startsWith(BUILT_IN) ? `${name.slice(BUILT_IN.length)} (built in)` : name;
      return el("option", { value: name, selected: name === now }, text);
    };
    const onchange = ({ target }) =>
      session.load("machine", target.value).catch((error) => {
        target.value = now;
        session.dispatchEvent(new CustomEvent("trouble", { detail: error.message }));
      });
    const attributes = { "aria-label": "Profile", "data-key": "profile", onchange };
    const select = el("select", attributes, [...new Set([...this.machines, now])].map(option));
    const saved = now.startsWith(BUILT_IN) ? "as a copy in the jobs folder" : `to ${now}`;
    return [
      el("div", { class: "row" }, el("span", { class: "name" }, "Profile"), select),
      el("p", { class: "quiet" }, `Changes to ${now.replace(BUILT_IN, "")} are saved ${saved}.`),
    ];
  }

  /** The row of a key, or else of the nearest table that holds it. */
  #rowOf(key) {
    for (let rest = key; rest; rest = rest.replace(/(^|\.)[^.[]*$|\[[^[]*$/, "")) {
      const row = this.body.querySelector(`[data-for="${CSS.escape(rest)}"]`);
      if (row) return row;
    }
    return null;
  }

  #showFaults = whenChanged(() => {
    const { faults } = this.results;
    for (const old of this.body.querySelectorAll(".fault")) old.remove();
    for (const old of this.body.querySelectorAll("[aria-invalid]")) old.ariaInvalid = null;
    for (const tab of this.tabs.element.children) {
      const has = faults.some((fault) => pageOf(fault) === tab.dataset.tab);
      tab.classList.toggle("has-fault", has);
    }
    const isText = this.body.querySelector("textarea");
    for (const fault of faults) {
      const isHere = isText
        ? (fault.paper === "machine") === (this.#page === "machine")
        : pageOf(fault) === this.#page;
      if (isHere) this.#showFault(fault);
    }
  });

  #showFault({ key, message }) {
    const row = this.#rowOf(key);
    const shown = note("bad fault", row?.dataset.for === key || !key ? "" : `${key}: `, message);
    if (!row) return this.body.firstChild.prepend(shown);
    row.closest("details")?.setAttribute("open", "");
    if (!row.matches(".row")) return row.insertBefore(shown, row.children[1] ?? null);
    for (const control of row.querySelectorAll("input, select")) control.ariaInvalid = "true";
    return row.append(shown);
  }
}
