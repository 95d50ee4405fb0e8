// The open design and its machine, as texts: their edits, their undo, and their saving.

import { ask, askInParting, Cancelled } from "./api.js";

const TYPING_MS = 350;
const MOST_UNDOS = 500;

/** It fires "change" whenever anything here has, and "trouble" with a sentence to show. */
export class Session extends EventTarget {
  /** What the server has made of `papers`: their data, their drawing and their faults. */
  view = null;
  #past = [];
  #future = [];
  #steps = []; // waiting to be sent, after the first, which is under way
  #typed = null;
  #lastRun = null;
  #queue = Promise.resolve();

  constructor({ papers, saved, stamps }) {
    super();
    Object.assign(this, { papers, saved, stamps });
  }

  /** Whether `view` may be behind what the user has done. */
  get isBusy() {
    return this.#steps.length > 0 || this.#typed !== null;
  }

  get isSaved() {
    return !this.isBusy && JSON.stringify(this.papers) === JSON.stringify(this.saved);
  }

  get canUndo() {
    return this.#past.length > 0 || this.isBusy;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** The value at a path of keys in the design or the machine, as the file has it. */
  valueAt(paper, path) {
    return path.reduce((node, key) => node?.[key], this.view?.[paper]);
  }

  /** `edits` may be a function, which is called once all earlier edits are in `view`. */
  edit(edits, run = null) {
    return this.#step(() => ({ edits: typeof edits === "function" ? edits() : edits }), { run });
  }

  /** Put whole files in place of the present ones, as a step that can be undone. */
  replace(papers, run = null) {
    return this.#step(() => ({ papers: { ...this.papers, ...papers } }), { run });
  }

  /** Like the two above, once the typing pauses. One undo takes back all of a `run`. */
  type(change, run) {
    if (this.#typed?.run !== run) this.flush();
    clearTimeout(this.#typed?.timer);
    this.#typed = { change, run, timer: setTimeout(() => this.flush(), TYPING_MS) };
    this.#tell();
  }

  flush() {
    const typed = this.#typed;
    if (typed) {
      clearTimeout(typed.timer);
      this.#typed = null;
      this.#step(typed.change, { run: typed.run });
    }
    return this.#queue;
  }

  undo() {
    return this.#travel(this.#past, this.#future);
  }

  redo() {
    return this.#travel(this.#future, this.#past);
  }

  refresh() {
    return this.#step(() => ({}), {});
  }

  /** Take a file from the disk, or a built-in machine, for the "design" or the "machine". */
  async load(which, file) {
    const { paper, stamp } = await ask("read", { file });
    this.stamps = { ...this.stamps, [file]: stamp };
    if (this.saved?.[which].file === file) this.saved = { ...this.saved, [which]: paper };
    await this.replace({ [which]: paper });
  }

  /** Resolves to the files that have changed elsewhere; if there are any, nothing is written. */
  async save(options = {}) {
    await this.flush();
    const sent = this.papers;
    const answer = await ask("save", { papers: sent, stamps: this.stamps, ...options });
    if (answer.conflicts) return answer.conflicts;
    this.saved = answer.papers;
    this.stamps = { ...this.stamps, ...answer.stamps };
    const renamed = (papers) => this.#renamed(papers, sent, answer.papers);
    for (const stack of [this.#past, this.#future])
      stack.splice(0, Infinity, ...stack.map(renamed));
    this.papers = renamed(this.papers);
    this.#lastRun = null;
    this.dispatchEvent(new Event("save"));
    this.#tell();
    return [];
  }

  /** The tab may be closing: send what is still waiting. Returns whether that could be done. */
  part() {
    if (!this.isBusy) return true;
    const changes = [...this.#steps, this.#typed].filter(Boolean).map(({ change }) => change());
    const last = changes.findLastIndex((change) => change.papers);
    const edits = changes.slice(last + 1).flatMap((change) => change.edits ?? []);
    const papers = changes[last]?.papers ?? this.papers;
    return askInParting("change", { papers, edits, stamps: this.stamps });
  }

  #renamed(papers, before, after) {
    const named = (which) =>
      papers[which].file === before[which].file
        ? { file: after[which].file, text: papers[which].text }
        : papers[which];
    return { design: named("design"), machine: named("machine") };
  }

  #travel(from, to) {
    return this.#step(() => ({ papers: from.at(-1) }), { from, to });
  }

  #step(change, how) {
    this.flush();
    this.#steps.push({ change });
    this.#tell();
    this.#queue = this.#queue.then(async () => {
      try {
        await this.#send(change(), how);
      } catch (error) {
        if (!(error instanceof Cancelled)) this.#complain(error.message);
      }
      this.#steps.shift();
      this.#tell();
    });
    return this.#queue;
  }

  async #send({ papers = this.papers, edits = [] }, { run, from, to }) {
    const before = this.papers;
    const answer = await ask("change", { papers, edits, stamps: this.stamps });
    [this.papers, this.view] = [answer.papers, answer.view];
    if (answer.warning) this.#complain(answer.warning);
    if (from?.length) {
      from.pop();
      to.push(before);
      this.#lastRun = null;
    } else if (JSON.stringify(before) !== JSON.stringify(this.papers)) {
      if (!run || run !== this.#lastRun) this.#past.push(before);
      this.#past.splice(0, this.#past.length - MOST_UNDOS);
      this.#future.length = 0;
      this.#lastRun = run;
    }
  }

  #complain(text) {
    this.dispatchEvent(new CustomEvent("trouble", { detail: text }));
  }

  #tell() {
    this.dispatchEvent(new Event("change"));
  }
}
