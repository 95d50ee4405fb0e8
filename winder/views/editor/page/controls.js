// One control for one key of a file. None holds a value of its own: `showValue` gives it the file's.

import { keyText, labelOf, typedValue } from "./schema.js";
import { el } from "./viewer.js";

const readers = new WeakMap();
let runs = 0;

/** Make a control show what the file has, unless the user is typing in it. */
export function showValue(control, isBusy) {
  const text = readers.get(control)?.();
  const isTyping = control === document.activeElement && control.dataset.typing;
  if (text === undefined || isTyping || (isBusy && control.dataset.shown)) return;
  if (control.value !== text) control.value = text;
  control.dataset.shown = "yes";
}

/** `read` gives its text; `change(text)` gives the session's step. */
export function typedControl(session, tag, attributes, read, change) {
  let run = null;
  const oninput = () => {
    const text = control.value;
    control.dataset.typing = "yes";
    run ??= ++runs;
    session.type(() => change(text), run);
  };
  const finish = () => {
    delete control.dataset.typing;
    run = null;
    session.flush();
  };
  const onkeydown = (event) => tag === "input" && event.key === "Enter" && finish();
  const listeners = { oninput, onblur: finish, onkeydown, onsettle: finish };
  const control = el(tag, {
    autocomplete: "off",
    spellcheck: "false",
    ...attributes,
    ...listeners,
  });
  readers.set(control, read);
  return control;
}

/** `place` is { session, paper, path }. `editsOf(value)` replaces the plain setting of the key. */
export function textControl(place, node, label, editsOf) {
  const { session, paper, path } = place;
  const key = keyText(path);
  const placeholder = typeof node.default === "object" ? null : node.default;
  const read = () => {
    const value = session.valueAt(paper, path);
    return typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
  };
  const change = (text) => {
    // An entry of a list is removed by its button, and not by emptying it.
    const value = typedValue(text, node.kind) ?? (typeof path.at(-1) === "number" ? "" : null);
    return { edits: editsOf?.(value) ?? [{ paper, path, value }] };
  };
  const attributes = { "data-key": key, "aria-label": label, placeholder };
  return typedControl(session, "input", attributes, read, change);
}

/** `choices` are [value, text]. `read` gives the present value, and `editsOf(value)` the edits. */
export function choiceControl(place, label, choices, read, editsOf, suffix = "") {
  const { session, path } = place;
  const options = choices.map(([, text], index) => el("option", { value: index }, text));
  const onchange = () => {
    const [value] = choices[control.value];
    session.edit(() => editsOf(value));
  };
  const attributes = { "data-key": keyText(path) + suffix, "aria-label": label, onchange };
  const control = el("select", attributes, options);
  readers.set(control, () => String(choices.findIndex(([value]) => value === read())));
  return control;
}

/** A label, its controls and their unit, with room for a fault under them. */
export function fieldRow({ path }, node, controls, label = labelOf(path)) {
  return el(
    "div",
    { class: "row", "data-for": keyText(path), title: node.description },
    el("span", { class: "name" }, label),
    el("span", { class: "controls" }, controls, el("small", {}, node["x-unit"] ?? "")),
  );
}
