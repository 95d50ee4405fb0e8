// Starting from a file: its upload, the importer's picture, and its questions.

import { ask, Refusal, upload } from "./api.js";
import { el } from "./viewer.js";
import { button, fill, note, waitFor } from "./widgets.js";

const cancel = () => ask("cancel");

/** The controls for one question, and a function that gives what they hold. */
function questionFields(question, given) {
  const { option, prompt, choices, assumed } = question;
  if (question.takes_number) {
    const input = el("input", { "aria-label": prompt, placeholder: assumed, value: given?.[0] });
    const hint = choices.map(({ value, label }) => `${value}: ${label}`).join("; ");
    const nodes = [input, hint && el("p", { class: "quiet" }, hint)];
    return [nodes, () => [input.value.trim()].filter(Boolean)];
  }
  const type = question.takes_several ? "checkbox" : "radio";
  const boxes = choices.map(({ value }) =>
    el("input", { type, name: option, value, checked: Boolean(given?.includes(value)) }),
  );
  const labels = boxes.map((box, index) => el("label", {}, box, ` ${choices[index].label}`));
  return [labels, () => boxes.filter((box) => box.checked).map((box) => box.value)];
}

class Import {
  #answers = new Map(); // by option: { question, values }

  constructor(file, element, open) {
    Object.assign(this, { file, element, open });
  }

  async read() {
    const answers = [...this.#answers.values()];
    const work = () => ask("interpret", { file: this.file, answers });
    const found = await waitFor("Reading the file…", work, cancel);
    if (found) this.#show(found);
  }

  #show({ notes, stand_ins: standIns = [], questions, picture, opened }) {
    const asked = new Map([...this.#answers].map(([option, each]) => [option, each.question]));
    for (const question of questions) asked.set(question.option, question);
    const readers = [];
    const fieldset = (question) => {
      const [nodes, read] = questionFields(question, this.#answers.get(question.option)?.values);
      readers.push([question, read]);
      return el("fieldset", {}, el("legend", {}, question.prompt), nodes.filter(Boolean));
    };
    const takeAnswers = () => {
      const before = JSON.stringify([...this.#answers]);
      for (const [question, read] of readers) {
        if (read().length) this.#answers.set(question.option, { question, values: read() });
        else this.#answers.delete(question.option);
      }
      return JSON.stringify([...this.#answers]) !== before;
    };
    const onsubmit = (event) => {
      event.preventDefault();
      takeAnswers();
      this.read();
    };
    // An answer that has not been applied yet is never dropped by opening.
    const use = () => (takeAnswers() ? this.read() : this.open(opened));
    const buttons = [
      asked.size > 0 && el("button", { class: !opened && "primary" }, "Apply the answers"),
      opened && button("Open this design ›", use, { class: "primary" }),
    ];
    const assumed = `Not in the file, so assumed until you set them: ${standIns.join(", ")}.`;
    fill(
      this.element,
      el("h2", {}, this.file),
      picture &&
        el("img", { src: `data:image/png;base64,${picture}`, alt: "What was read from the file" }),
      notes.map((words) => el("p", {}, words.charAt(0).toUpperCase() + words.slice(1))),
      standIns.length > 0 && note("warn", assumed),
      el(
        "form",
        { onsubmit },
        [...asked.values()].map(fieldset),
        el("div", { class: "buttons" }, buttons.filter(Boolean)),
      ),
    );
    this.element.hidden = false;
    this.element.scrollIntoView({ block: "start" });
  }
}

/** A place to drop a file. `limits` are in bytes, by suffix; the import shows in `element`. */
export function dropZone(limits, element, { open, openNamed }) {
  const take = async (given) => {
    const send = async () => {
      const most = limits[given.name.match(/\.[^.]*$/)?.[0].toLowerCase()];
      if (!most) throw new Refusal(`${given.name}: give one of ${Object.keys(limits).join(", ")}.`);
      if (given.size > most) throw new Refusal(`${given.name}: it is over ${most / 1e6} MB.`);
      return upload(given);
    };
    const stored = given && (await waitFor("Copying the file…", send, () => {}));
    if (stored?.file.endsWith(".toml")) await openNamed(stored.file);
    else if (stored) await new Import(stored.file, element, open).read();
    input.value = "";
  };
  const attributes = { type: "file", accept: Object.keys(limits).join(), "aria-label": "A file" };
  const input = el("input", { ...attributes, onchange: () => take(input.files[0]) });
  const words = "Drop a DXF drawing, an IFC model, a mesh or a spreadsheet here.";
  const zone = el("label", { class: "drop" }, el("span", {}, words), input);
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault(); // or the browser would leave the page to show the file
    if (zone.isConnected) take(event.dataTransfer.files[0]);
  });
  return zone;
}
