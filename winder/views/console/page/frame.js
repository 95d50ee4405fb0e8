// The frame of the page, and which step the server's state puts in it.

const STEP_NAMES = {
  job: "Job",
  preview: "Preview",
  connect: "Connect",
  zero: "Zero",
  checklist: "Checklist",
  air: "Air run",
  resin: "Resin",
  anchor: "Anchor",
  wind: "Wind",
  record: "Record",
};
const STATE_NAMES = {
  disconnected: "Not connected",
  connecting: "Connecting",
  setup: "Setting up",
  homing: "Homing",
  moving: "Moving",
  ready: "Ready",
  waiting: "Your turn",
  winding: "Winding",
  holding: "Slowing",
  paused: "Paused",
  stopped: "Stopped",
  finished: "Finished",
  turning: "Turning",
  fault: "Fault",
};
const READY_PANELS = {
  zero: zeroPanel,
  checklist: checklistPanel,
  air: airPanel,
  resin: resinPanel,
  anchor: approachPanel,
};
const LOST_TEXT = {
  silent:
    "No contact with the console. The rig may still be moving: use its emergency stop if you must.",
  restarted: "This page is not paired with the console. Open the address that it printed.",
};

/** It is in the header, as far from the main buttons as the page allows. */
function abandonButton() {
  const question = () => ({
    title: "Give this cage up?",
    text: "It can never be resumed. Its record will say which links are short of layers.",
    yes: "Give it up",
    no: "Keep it",
  });
  const node = actionButton("Give the cage up…", "abandon", { style: "minor", question });
  return shownWhen(node, (rig) => rig.half_wound && rig.actions.includes("abandon"));
}

function disconnectButton() {
  const question = (rig) =>
    rig.half_wound && {
      title: "Disconnect from a half-wound cage?",
      text: rig.practice
        ? "This practice run ends for good."
        : "You can connect again and go on. If the board restarts meanwhile, the tow must be cut and spliced.",
      yes: "Disconnect",
    };
  return actionButton("Disconnect", "disconnect", { style: "minor", question });
}

/** The step to mark, and the function that builds its panel (none while winding). */
function placeInFlow({ job, rig }, wantsPorts) {
  if (!job) return ["job", jobPanel];
  const running = rig?.air_run ? "air" : "wind";
  switch (rig?.state ?? "disconnected") {
    case "disconnected":
      return wantsPorts ? ["connect", connectPanel] : ["preview", previewPanel];
    case "connecting":
      return ["connect", connectingPanel];
    case "setup":
    case "homing":
      return ["zero", zeroPanel];
    case "moving":
    case "ready":
      return [job.step, READY_PANELS[job.step]];
    case "waiting":
      return [{ resin: "resin", anchor: "anchor" }[rig.prompt.kind] ?? "wind", promptPanel];
    case "paused":
    case "stopped":
      return [running, restPanel];
    case "finished":
      return ["record", recordPanel];
    case "turning":
      return ["record", turningPanel];
    case "fault":
      return [rig.half_wound ? "wind" : "connect", faultPanel];
    default:
      return [running, null];
  }
}

function bannerText({ countdown_s: left, interlock, standstill }) {
  if (left != null) return "Stand clear: the rig is about to move. Pause calls it off.";
  return interlock || standstill;
}

class Frame {
  #opened = null;
  #job = null;
  #stage = null;
  #wantsPorts = false;
  #panelKey = "";

  constructor() {
    const connected = (rig) => rig.state && rig.state !== "disconnected";
    this.state = el("div", { class: "state", role: "status" });
    this.name = el("h1", {}, "Winder console");
    this.steps = Object.entries(STEP_NAMES).map(([step, name]) =>
      el("li", { "data-step": step }, name),
    );
    this.slot = el("fieldset", { class: "slot" });
    this.main = el("main", {}, this.slot);
    this.refusal = el("button", {
      class: "refusal",
      hidden: true,
      onclick: () => (this.refusal.hidden = true),
    });
    const practice = button(
      el("span", {}, "PRACTICE", el("small", {}, "Cause a fault…")),
      practiseFault,
      { style: "minor warn" },
    );
    document.body.append(
      liveText("div", { class: "lost", role: "alert" }, () => LOST_TEXT[server.lost]),
      el(
        "header",
        {},
        this.state,
        el("div", { class: "title" }, this.name, el("ol", {}, this.steps)),
        shownWhen(practice, (rig) => rig.practice),
        abandonButton(),
        shownWhen(disconnectButton(), connected),
      ),
      liveText("div", { class: "banner", role: "alert" }, bannerText),
      shownWhen(
        readout(),
        (rig) =>
          connected(rig) &&
          !["finished", "turning"].includes(rig.state) &&
          (rig.air_run ||
            rig.tow_attached ||
            (rig.pot_life_left_s !== null && this.step !== "zero")),
      ),
      this.main,
      shownWhen(
        controls(),
        (rig) => connected(rig) && (rig.state !== "finished" || rig.countdown_s != null),
      ),
      this.refusal,
    );
  }

  showRefusal(text) {
    this.refusal.replaceChildren(el("span", { role: "alert" }, text), el("strong", {}, "OK"));
    this.refusal.hidden = false;
  }

  update() {
    const { state, lost } = server;
    const opened = state?.job?.opened ?? null;
    if (opened !== this.#opened && !lost) this.#changeJob(opened);
    const rigState = state?.rig?.state ?? "disconnected";
    const airRun = rigState === "winding" && state.rig.air_run;
    const left = state?.rig?.countdown_s;
    const counting = left != null && `Moving in ${Math.max(1, Math.ceil(left))}`;
    const name = counting || (airRun ? "Air run" : STATE_NAMES[rigState]);
    setText(this.state, lost ? "No contact" : name);
    this.state.classList.toggle("long", this.state.textContent.length > 9);
    document.body.dataset.state = lost ? "lost" : counting ? "counting" : rigState;
    attention.update(state?.rig, lost);
    if (state && (this.#job || !opened)) this.#showStep(state);
    updateLiveNodes();
  }

  async #changeJob(opened) {
    this.#stage?.close();
    this.slot.replaceChildren();
    [this.#opened, this.#job, this.#stage, this.#wantsPorts, this.#panelKey] = [
      opened,
      null,
      null,
      false,
      "",
    ];
    setText(this.name, "Winder console");
    if (!opened) return;
    const job = await ask("job").catch(() => null);
    if (opened !== this.#opened) return;
    if (!job) {
      this.#opened = undefined; // the next refresh tries again
      return;
    }
    [this.#job, this.#stage] = [job, new Stage(job)];
    this.main.prepend(this.#stage.element);
    this.name.replaceChildren(job.scene.name, el("small", {}, job.folder));
    this.update();
  }

  #showStep(state) {
    const { rig } = state;
    const [step, build] = placeInFlow(state, this.#wantsPorts);
    const resting = build === restPanel && [rig.state, rig.notice];
    const key = JSON.stringify([build?.name, rig?.prompt?.id, rig?.fault, resting]);
    this.step = step;
    for (const item of this.steps)
      item.setAttribute("aria-current", item.dataset.step === step && "step");
    if (key !== this.#panelKey) {
      this.#panelKey = key;
      this.#showPanel(build, rig);
    }
    this.#stage?.playing(!rig || rig.state === "disconnected");
    this.#stage?.follow(state, step === "zero");
  }

  #showPanel(build, rig) {
    const goOn = (wantsPorts) => {
      this.#wantsPorts = wantsPorts;
      this.update();
    };
    if (this.#stage) this.#stage.lineShown = null;
    this.#stage?.marks.clear();
    this.refusal.hidden = true;
    this.slot.hidden = !build;
    document.body.classList.toggle("no-panel", !build);
    this.slot.replaceChildren(build?.({ job: this.#job, stage: this.#stage, rig, goOn }) ?? "");
    this.slot.disabled = true;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => (this.slot.disabled = false), SETTLE_MS);
  }
}

// The space bar pauses, and does nothing else: it never presses the button that has the focus.
for (const type of ["keydown", "keyup"]) {
  addEventListener(
    type,
    (event) => {
      if (event.code !== "Space" && event.key !== " ") return;
      event.preventDefault();
      if (type === "keydown" && !event.repeat) server.halt("pause");
    },
    { capture: true },
  );
}
for (const type of ["pointerup", "pointercancel", "blur", "pagehide", "visibilitychange"]) {
  addEventListener(type, () => heldJog.release());
}

const frame = new Frame();
server.onChange = () => frame.update();
server.onRefusal = (text) => frame.showRefusal(text);
frame.update();
server.watch();
