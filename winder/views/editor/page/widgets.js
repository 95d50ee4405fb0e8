// Small parts that several panels use.

import { Cancelled } from "./api.js";
import { el } from "./viewer.js";

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

export function note(kind, ...content) {
  return el("p", { class: `note ${kind}`, role: kind === "bad" && "alert" }, ...content);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
}

/** Calls `draw` only when `inputs` differ from last time, so that no press is lost to a redraw. */
export function whenChanged(draw) {
  let last = null;
  return (...inputs) => {
    if (last?.every((each, index) => each === inputs[index])) return;
    last = inputs;
    draw(...inputs);
  };
}

/** Draw again, and give the focus back to whatever then has the same data-key. */
export function keepingFocus(root, draw) {
  const key = root.contains(document.activeElement) && document.activeElement.dataset.key;
  draw();
  if (key) root.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export function shortNumber(value, places = 1) {
  return String(Number(value.toFixed(places)));
}

/** `names` by id. The arrow keys move along them. */
export function tabs(label, names, onChoice) {
  const ids = Object.keys(names);
  const choose = (id) => {
    for (const [index, node] of nodes.entries()) {
      node.setAttribute("aria-selected", ids[index] === id);
      node.tabIndex = ids[index] === id ? 0 : -1;
    }
    onChoice(id);
  };
  const onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = step && nodes.at((nodes.indexOf(event.target) + step) % nodes.length);
    next?.focus();
    next?.click();
  };
  const nodes = ids.map((id) =>
    button(names[id], () => choose(id), { role: "tab", "data-tab": id }),
  );
  return { choose, element: el("div", { role: "tablist", "aria-label": label, onkeydown }, nodes) };
}

function showDialog(title, ...content) {
  const dialog = el("dialog", { "aria-label": title }, el("h2", {}, title), ...content);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Resolves to the answer that was pressed, or to "" for Escape. The last is the main one. */
export function question(title, content, answers = ["OK"]) {
  const buttons = answers.map((answer, index) =>
    el("button", { value: answer, class: index === answers.length - 1 && "primary" }, answer),
  );
  const row = el("div", { class: "buttons" }, buttons);
  const onsubmit = (event) => {
    event.preventDefault();
    dialog.close(event.submitter.value);
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    dialog.close(answers.at(-1));
  };
  const dialog = showDialog(title, el("form", { onsubmit, onkeydown }, content, row));
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue));
  });
}

/** Shows `title` and a Cancel button while `work` runs. Resolves to null if that comes to nothing. */
export async function waitFor(title, work, cancel) {
  const row = el("div", { class: "buttons" }, button("Cancel", cancel));
  const dialog = showDialog(title, el("progress"), row);
  dialog.addEventListener("cancel", (event) => {
    event.preventDefault();
    cancel();
  });
  try {
    return await work().finally(() => dialog.close());
  } catch (error) {
    if (!(error instanceof Cancelled))
      await question("That was not done", note("bad", error.message));
    return null;
  }
}
