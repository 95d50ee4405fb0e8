// The verdict and the dry run. Each is filed under its design's key, so none passes for another's.

import { ask, Cancelled, TAB } from "./api.js";

const MOST_KEPT = 12;
const ASIDE = `${TAB}saved`; // asking as another tab leaves this tab's own work alone

function keyOf(view, needs) {
  const keys = needs.map((which) => view?.keys[which]);
  return keys.every(Boolean) ? keys.join(" ") : null;
}

/** One kind of result, for whichever design the session now holds. */
class Result {
  /** The last that was current, to be shown as out of date until there is another. */
  last = null;
  #kept = new Map();
  #asked = null;
  #stopped = null;
  #timer = null;

  constructor(session, action, needs, waitMs, onAnswer) {
    Object.assign(this, { session, action, needs, waitMs, onAnswer });
  }

  get key() {
    return this.session.isBusy ? null : keyOf(this.session.view, this.needs);
  }

  get current() {
    return this.of(this.key);
  }

  /** "current", "working", "stopped" by the user, or "blocked" by a fault in the files. */
  get state() {
    if (this.current) return "current";
    if (!this.session.isBusy && !this.key) return "blocked";
    return this.key && this.key === this.#stopped ? "stopped" : "working";
  }

  of(key) {
    return this.#kept.get(key) ?? null;
  }

  stop() {
    this.#stopped = this.key;
    ask("cancel").catch(() => {});
  }

  restart() {
    this.#stopped = null;
    if (this.current?.isTrouble) this.#kept.delete(this.key);
  }

  follow() {
    this.last = this.current ?? this.last;
    if (this.#isWanted) {
      // The drawing comes first: on two cores, the workers would slow it.
      this.#timer ??= setTimeout(() => {
        this.#timer = null;
        if (this.#isWanted) this.fetch(this.key, this.session.papers);
      }, this.waitMs);
    }
  }

  /** Ask for nothing until the next `follow`. */
  hold() {
    clearTimeout(this.#timer);
    this.#timer = null;
  }

  get #isWanted() {
    return this.state === "working" && this.key && this.key !== this.#asked;
  }

  get isAsking() {
    return this.#asked !== null;
  }

  async fetch(key, papers) {
    this.#asked = key;
    try {
      const answer = await ask(this.action, { papers });
      this.#keep(answer.key, answer);
      // A table that the design names has changed on the disk.
      if (answer.key !== key && key === this.key) await this.session.refresh();
    } catch (error) {
      const faults = [{ paper: "design", key: "", message: error.message }];
      if (!(error instanceof Cancelled)) this.#keep(key, { faults, isTrouble: true });
    }
    if (this.#asked === key) this.#asked = null;
    this.onAnswer();
  }

  #keep(key, answer) {
    this.#kept.delete(key);
    this.#kept.set(key, answer);
    if (this.#kept.size > MOST_KEPT) this.#kept.delete(this.#kept.keys().next().value);
  }
}

/** It fires "change" after the session does, and when a result arrives. */
export class Results extends EventTarget {
  /** The figures of the design as it was last saved, as far as they are known. */
  saved = {};
  #savedView = null;
  #isHeld = false;

  constructor(session) {
    super();
    this.session = session;
    const follow = () => this.follow();
    this.verdict = new Result(session, "check", ["design"], 10, follow);
    this.rehearsal = new Result(session, "rehearse", ["design", "machine"], 200, follow);
    session.addEventListener("change", follow);
    session.addEventListener("save", () => this.#rebase());
    this.#rebase();
  }

  /** Every fault that is known of the present design. */
  get faults() {
    const lists = [this.session.view, this.verdict.current, this.rehearsal.current];
    return lists.flatMap((each) => each?.faults ?? []);
  }

  /** Other heavy work takes the dry run's place until it is done. */
  async during(work) {
    this.#isHeld = true;
    this.rehearsal.hold();
    try {
      return await work();
    } finally {
      this.#isHeld = false;
      this.follow();
    }
  }

  follow() {
    this.verdict.follow();
    if (!this.#isHeld) this.rehearsal.follow();
    this.#followSaved();
    this.dispatchEvent(new Event("change"));
  }

  async #rebase() {
    const papers = this.session.saved;
    [this.saved, this.#savedView] = [{}, null];
    if (!papers) return;
    const answer = await ask("change", { tab: ASIDE, papers }).catch(() => null);
    if (!answer || papers !== this.session.saved) return;
    this.#savedView = answer.view;
    this.saved.concrete_m3 = answer.view.concrete_m3;
    this.follow();
  }

  #followSaved() {
    const { rehearsal } = this;
    const key = keyOf(this.#savedView, rehearsal.needs);
    if (!key) return;
    const known = rehearsal.of(key);
    const isIdle = rehearsal.state === "current" && !rehearsal.isAsking && !this.#isHeld;
    if (!known && !isIdle) return;
    this.#savedView = null; // it is asked for only once
    const take = () => Object.assign(this.saved, rehearsal.of(key)?.figures);
    if (known) take();
    else rehearsal.fetch(key, this.session.saved).then(() => take() && this.follow());
  }
}
