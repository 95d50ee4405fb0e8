// The tab with the cage in 3D and its wind. It is built only while it is in sight.

import { CageView, el, Player, setText, Wind } from "./viewer.js";
import { fill } from "./widgets.js";

const NOTICES = {
  working: "Planning and dry-running this design…",
  stopped: "The dry run was cancelled.",
  blocked: "The design has a fault, so it cannot be planned.",
};

export class CageTab {
  #scene = null;

  constructor(results) {
    this.results = results;
    this.notice = el("p", { class: "note warn" });
    this.stage = el("div", { class: "stage" });
    this.element = el("div", { class: "cage" }, this.notice, this.stage);
  }

  update() {
    const { state, last } = this.results.rehearsal;
    if (this.element.hidden) return this.player?.pause();
    const scene = last?.scene ?? null;
    const older = scene ? " This cage is an earlier design's." : "";
    const words = state === "current" ? last.faults[0]?.message : NOTICES[state] + older;
    setText(this.notice, words ?? "");
    this.notice.hidden = !words;
    this.stage.classList.toggle("stale", state !== "current");
    return scene !== this.#scene && this.#show(scene);
  }

  /** Go to the moment and the link of one of the dry run's findings. */
  pointAt({ seconds, link }) {
    this.player.pause();
    this.player.seek(seconds);
    this.view.focusOn(link);
  }

  #show(scene) {
    this.player?.pause();
    this.view?.close();
    this.#scene = scene;
    this.view = scene && new CageView(new Wind(scene));
    this.player = scene && new Player(this.view);
    this.view?.element.append(this.player.caption);
    fill(this.stage, this.view?.element, this.player?.element);
  }
}
