// The top of the workbench: the file and its state, undo, the finishing actions, and notices.

import { addressOf, ask, BUILT_IN } from "./api.js";
import { el, setText } from "./viewer.js";
import { button, fill, note, question } from "./widgets.js";

const WATCH_MS = 2000;

export class Header {
  #told = "";

  constructor(session, finish) {
    Object.assign(this, { session, finish });
    this.name = el("h1");
    this.file = el("span", { class: "quiet file", role: "status", "aria-label": "File" });
    this.undo = button("Undo", () => session.undo(), { title: "Ctrl+Z" });
    this.redo = button("Redo", () => session.redo(), { title: "Ctrl+Shift+Z" });
    this.discard = button("Discard", () => this.#discard(), { title: "Drop the unsaved edits" });
    this.notices = el("div", { class: "notices" });
    const bar = el(
      "div",
      { class: "bar" },
      el("a", { href: addressOf("/edit") }, "‹ Designs"),
      this.name,
      this.file,
      [this.undo, this.redo, this.discard],
      button("Save", () => finish.save(), { title: "Ctrl+S" }),
      button("Size…", () => finish.size()),
      button("Report", () => finish.report()),
      button("Shop pack", () => finish.pack()),
      button("Wind ›", () => finish.wind(), { class: "primary", title: "Save, plan and wind" }),
    );
    this.element = el("header", {}, bar, this.notices);
    session.addEventListener("trouble", ({ detail }) => this.#notify("bad", detail));
    addEventListener("keydown", (event) => this.#onKey(event));
    setInterval(() => !document.hidden && this.#watchFiles(), WATCH_MS);
  }

  update() {
    const { session } = this;
    const { file } = session.papers.design;
    const name = String(session.view.design?.name ?? file);
    setText(this.name, name);
    setText(this.file, `${file} · ${session.isSaved ? "saved" : "not saved"}`);
    document.title = `${session.isSaved ? "" : "• "}${name} · Winder`;
    this.undo.disabled = !session.canUndo;
    this.redo.disabled = !session.canRedo;
    this.discard.disabled = session.isSaved;
    const address = addressOf("/edit", { design: file });
    if (location.pathname + location.search !== address) history.replaceState(null, "", address);
  }

  #notify(colour, words, ...buttons) {
    const close = button("Close", () => fill(this.notices), { class: "minor" });
    fill(this.notices, note(`${colour} line`, el("span", {}, words), buttons, close));
  }

  async #discard() {
    const { session } = this;
    if (session.saved) return session.replace(session.saved);
    const words = el("p", {}, "It has never been saved, so nothing of it will be left.");
    if (
      (await question("Discard this design?", words, ["Discard it", "Keep it"])) !== "Discard it"
    ) {
      return null;
    }
    await session.flush();
    await ask("discard", { file: session.papers.design.file });
    return location.assign(addressOf("/edit"));
  }

  #onKey(event) {
    if (!(event.ctrlKey || event.metaKey) || document.querySelector("dialog")) return;
    const { session, finish } = this;
    const act = {
      z: () => (event.shiftKey ? session.redo() : session.undo()),
      y: () => session.redo(),
      s: () => (event.shiftKey ? finish.saveAs() : finish.save()),
    }[event.key.toLowerCase()];
    if (!act) return;
    event.preventDefault();
    event.target.dispatchEvent(new Event("settle")); // a field that is being typed in lets go
    act();
  }

  async #watchFiles() {
    const { session } = this;
    for (const which of ["design", "machine"]) {
      const { file } = session.papers[which];
      const known = session.stamps[file];
      if (file.startsWith(BUILT_IN) || !known) continue;
      const { stamp } = await ask("stamp", { file }).catch(() => ({}));
      const isNews = stamp && ![known, session.stamps[file], this.#told].includes(stamp);
      if (!isNews || known !== session.stamps[file]) continue;
      this.#told = stamp;
      const load = () =>
        session.load(which, file).then(
          () => fill(this.notices),
          (error) => this.#notify("bad", error.message),
        );
      const words = `${file} has been changed elsewhere. Loading it can be undone.`;
      this.#notify("warn", words, button("Load it", load, { class: "minor" }));
    }
  }
}
