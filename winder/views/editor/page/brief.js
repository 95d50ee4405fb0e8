// Starting from a span and loads.

import { ask, BUILT_IN } from "./api.js";
import { showSizing } from "./finish.js";
import { typedValue } from "./schema.js";
import { el } from "./viewer.js";
import { note, waitFor } from "./widgets.js";

const FIELDS = {
  name: ["Name", "New beam", ""],
  span: ["Span", 3000, "mm"],
  past: ["Past each support", 300, "mm"],
  width: ["Width", 150, "mm"],
  cover: ["Cover to the bars", 30, "mm"],
  strength: ["Concrete strength", 35, "MPa"],
  dead: ["Dead load", 4, "kN/m"],
  live: ["Live load", 3, "kN/m"],
};

function editsOf({ name, span, past, width, cover, strength, dead, live }) {
  const tables = {
    name: String(name),
    beam: { length: span + 2 * past, width, cover },
    concrete: { strength },
    loading: { supports: [past, past + span], dead, live },
  };
  return Object.entries(tables).map(([key, value]) => ({ path: [key], value }));
}

function faultOf(key, value) {
  if (value === null) return "Give a value.";
  return ["span", "past"].includes(key) && typeof value !== "number" ? "Give a number of mm." : "";
}

async function sized(values, machine) {
  const blank = await ask("blank", { file: String(values.name).toLowerCase() });
  const { paper, stamp } = await ask("read", { file: machine });
  const start = { design: blank.papers.design, machine: paper };
  const { papers } = await ask("change", { papers: start, edits: editsOf(values) });
  const { text, summary } = await ask("size", { papers, choose: [] });
  const design = { file: papers.design.file, text };
  return { papers: { ...papers, design }, saved: null, stamps: { [machine]: stamp }, summary };
}

export function briefForm(machines, open) {
  const row = (label, control, unit = "") =>
    el(
      "div",
      { class: "row" },
      el("span", { class: "name" }, label),
      el("span", { class: "controls" }, control, el("small", {}, unit)),
    );
  const inputs = {};
  const rows = Object.entries(FIELDS).map(([key, [label, value, unit]]) => {
    inputs[key] = el("input", { value, "aria-label": label, autocomplete: "off" });
    return row(label, inputs[key], unit);
  });
  const option = (name) => el("option", { value: name }, name.replace(BUILT_IN, ""));
  const machine = el("select", { "aria-label": "Machine" }, machines.map(option));
  const onsubmit = async (event) => {
    event.preventDefault();
    for (const old of form.querySelectorAll(".fault")) old.remove();
    const values = {};
    for (const [key, input] of Object.entries(inputs)) {
      values[key] = typedValue(input.value);
      const fault = faultOf(key, values[key]);
      if (fault) input.closest(".row").append(note("bad fault", fault));
    }
    if (form.querySelector(".fault")) return;
    const work = () => sized(values, machine.value);
    const opened = await waitFor("Sizing…", work, () => ask("cancel"));
    if (!opened) return;
    await open(opened);
    await showSizing(opened.summary);
  };
  const submit = el("button", { class: "primary" }, "Size the beam");
  const form = el("form", { onsubmit }, rows, row("Machine", machine), submit);
  return form;
}
