// Plays a simulated wind in a CageView: play, speed, scrubber, steps, and the dry run's findings.

const PLAY_SPEEDS = [0.25, 1, 2, 5, 20, 100];

class Player {
  #speed = 2;
  #playing = false;
  #frame = 0;

  /** `onMoment(seconds, moment)` hears of every change of time. */
  constructor(view, onMoment = () => {}) {
    Object.assign(this, { view, wind: view.wind, onMoment });
    const button = (label, text, onclick) =>
      el("button", { "aria-label": label, title: label, onclick }, text);
    this.playButton = el("button", { class: "primary play", onclick: () => this.toggle() }, "Play");
    this.scrubber = el("input", {
      type: "range",
      min: 0,
      max: 1,
      step: "any",
      "aria-label": "Time in the wind",
      oninput: () => this.seek(this.scrubber.value * this.wind.duration),
    });
    this.clock = el("output", { class: "clock" });
    this.caption = el("output", { class: "caption" });
    const speeds = PLAY_SPEEDS.map((speed) => [speed, `${speed}×`]);
    this.element = el(
      "div",
      { class: "player" },
      this.playButton,
      button("Previous leg", "‹ Leg", () => this.step(-1)),
      button("Next leg", "Leg ›", () => this.step(1)),
      this.scrubber,
      this.clock,
      labelledSelect("Speed", speeds, (speed) => (this.#speed = Number(speed)), this.#speed),
    );
    this.seek(this.wind.duration);
  }

  seek(seconds) {
    const { wind } = this;
    this.seconds = clamp(seconds, 0, wind.duration);
    const moment = wind.at(this.seconds);
    const finished = this.seconds === wind.duration;
    this.view.show(finished ? { laid: wind.passCount } : moment);
    this.scrubber.value = wind.duration ? this.seconds / wind.duration : 1;
    setText(this.clock, `${clockText(this.seconds)} / ${clockText(wind.duration)}`);
    setText(this.caption, finished ? "The cage as wound" : this.#describe(moment));
    this.onMoment(this.seconds, moment);
  }

  step(direction) {
    this.pause();
    this.seek(this.wind.stepFrom(this.seconds, direction));
  }

  toggle() {
    if (this.#playing) return this.pause();
    if (this.seconds === this.wind.duration) this.seek(0);
    this.#playing = true;
    setText(this.playButton, "Pause");
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      this.seek(this.seconds + (this.#speed * Math.min(now - before, 500)) / 1000);
      before = now;
      if (this.seconds === this.wind.duration) this.pause();
      else this.#frame = requestAnimationFrame(advance);
    };
    this.#frame = requestAnimationFrame(advance);
  }

  pause() {
    this.#playing = false;
    cancelAnimationFrame(this.#frame);
    setText(this.playButton, "Play");
  }

  /** The dry run's findings, each a button that jumps to its moment. */
  findingList() {
    const item = ({ message, link, line, seconds }) => {
      const jump = () => {
        this.pause();
        this.seek(seconds);
        this.view.focusOn(link);
      };
      const when = el("small", {}, `${clockText(seconds)} · line ${line}`);
      return el("li", {}, el("button", { onclick: jump }, when, message));
    };
    return el("ol", { class: "findings" }, this.wind.scene.findings.map(item));
  }

  #describe({ laid, line, attached }) {
    const { wind } = this;
    const last = laid - 1;
    let action = "No tow attached";
    if (attached && wind.kindOf(last) === "layer") {
      const link = wind.linkOf(last);
      const layer = wind.layersByLeg(laid)[wind.passes.leg[last]];
      action = `Link ${link.id}, layer ${layer} of ${link.layers}`;
    } else if (attached) {
      action =
        { anchor: "Anchored", lap: "Lap", transfer: "Transfer" }[wind.kindOf(last)] ?? "Stray tow";
    }
    return line ? `${action} · line ${line}` : action;
  }
}

/** `doubts` are reasons not to wind it, though its dry run has passed. */
function verdictBadge({ passed, doubts = [] }) {
  const [colour, words] = !passed
    ? ["bad", "Dry run failed"]
    : doubts.length
      ? ["warn", "Dry run passed, but see the findings"]
      : ["good", "Dry run passed"];
  return el("span", { class: `badge ${colour}` }, words);
}
