// What can be done with a design: Save, Size, the report, the shop pack, and Wind.

import { addressOf, ask, download } from "./api.js";
import { el } from "./viewer.js";
import { note, question, waitFor } from "./widgets.js";

const stemOf = ({ papers }) => papers.design.file.replace(/^.*\/|\.toml$/gi, "");

export class Finish {
  constructor(session, results) {
    Object.assign(this, { session, results });
  }

  /** Resolves to whether the design is now saved. */
  async save(options = {}) {
    const conflicts = await this.session.save(options).catch((error) => error);
    if (conflicts instanceof Error) {
      const why = note("bad", conflicts.message);
      const answer = await question("It was not saved", why, ["Cancel", "Save as…"]);
      return answer === "Save as…" && this.saveAs();
    }
    if (!conflicts.length) return true;
    const words = `${conflicts.join(" and ")} on the disk is not the file that this page opened.`;
    const answers = ["Cancel", "Overwrite it", "Save as…"];
    const answer = await question("Changed elsewhere", el("p", {}, words), answers);
    if (answer === "Overwrite it") return this.save({ ...options, overwrite: true });
    return answer === "Save as…" && this.saveAs();
  }

  async saveAs() {
    const input = el("input", {
      value: `${stemOf(this.session)}-2.toml`,
      "aria-label": "File name",
    });
    if ((await question("Save as", input, ["Cancel", "Save"])) !== "Save") return false;
    return this.save({ rename: input.value.trim().replace(/(\.toml)?$/i, ".toml") });
  }

  async size() {
    const boxes = ["depth", "bars", "links"].map((value) =>
      el("input", { type: "checkbox", value, checked: value !== "bars" }),
    );
    const labels = boxes.map((box) => el("label", {}, box, ` Choose the ${box.value} anew`));
    const content = [el("p", {}, "The rest is kept. Undo takes it back."), ...labels];
    if ((await question("Size for the loads", content, ["Cancel", "Size it"])) !== "Size it")
      return;
    const choose = boxes.filter((box) => box.checked).map((box) => box.value);
    const sized = await this.#heavy("Sizing…", "size", { choose });
    if (!sized) return;
    const { file } = this.session.papers.design;
    await this.session.replace({ design: { file, text: sized.text } });
    await showSizing(sized.summary);
  }

  async report() {
    const file = await this.#heavy("Writing the calculation…", "report");
    if (file) download(file, `${stemOf(this.session)}-calculation.pdf`);
  }

  async pack() {
    const file = await this.#heavy("Making the shop pack…", "pack");
    if (file) download(file, `${stemOf(this.session)}-shop-pack.zip`);
  }

  /** Save, plan into the job's folder, and go to the console, which says if the beam fails. */
  async wind() {
    if (!(await this.save())) return;
    if (await this.#heavy("Planning the job…", "wind")) location.assign(addressOf("/"));
  }

  async #heavy(title, action, more = {}) {
    await this.session.flush();
    const work = () =>
      this.results.during(() => ask(action, { papers: this.session.papers, ...more }));
    return waitFor(title, work, () => ask("cancel"));
  }
}

export function showSizing(sentences) {
  return question(
    "Sized",
    sentences.map((words) => el("p", {}, words)),
    ["OK"],
  );
}
