// With resin on the rig: the read-out, the controls, prompts, faults, and the record.

const SPEEDS = [10, 25, 50, 75, 100].map((percent) => [percent, `${percent}%`]);
const PROMPTS = {
  resin: ["Resin", "Resin is mixed"],
  anchor: ["Anchor the tow", "Tow is anchored: wind"],
  cut: ["Cut the tow", "Tow is cut"],
  stop: ["Planned stop", "Wind on"],
  splice: ["Cut for a splice", "Tow is cut: go on"],
};
const PRACTICE_FAULTS = [
  ["Board reset", "reset"],
  ["Pulled cable", "cable"],
  ["Power cut", "power-cut"],
  ["Limit switch", "limit"],
  ["Refused line", "error"],
  ["Silent board", "mute"],
  ["Open door", "door"],
  ["Emergency stop", "e-stop"],
];

function potLifeText({ pot_life_left_s: left }) {
  if (left == null) return "–";
  return left > 0 ? clockText(left) : "Over";
}

function readout() {
  const figure = (label, textOf) =>
    el(
      "div",
      { class: "figure" },
      el("small", {}, label),
      liveText("strong", { "aria-label": label }, textOf),
    );
  const potLife = figure("Pot life left", potLifeText);
  live(potLife, (_, rig) => potLife.classList.toggle("bad", rig.warnings?.length > 0));
  const bar = live(
    el("progress", { max: 1, "aria-label": "Share wound" }),
    (node, rig) => (node.value = rig.progress ?? 0),
  );
  return el(
    "div",
    { class: "readout" },
    figure("Link", (rig) => rig.link ?? "–"),
    figure("Layer", (rig) => (rig.layer ? `${rig.layer}/${rig.layers}` : "–")),
    figure("Progress", (rig) => `${Math.floor(100 * rig.progress)}%`),
    figure("Time left", (rig) => clockText(rig.time_left_s)),
    potLife,
    bar,
    liveText("p", { class: "note bad strong", role: "alert" }, (rig) => rig.warnings?.join(" ")),
  );
}

let askingOfBreak = false;

async function reportTowBreak() {
  if (askingOfBreak) return; // one press may be both a touch and a click
  askingOfBreak = true;
  await server.halt("pause");
  const question = {
    title: "Has the tow broken?",
    text: "The rig is pausing. If you go on, the tow must be cut and spliced. Do the same to change the spool.",
    yes: "Yes, splice it",
    no: "No, stay paused",
  };
  const broke = await confirmed(question);
  askingOfBreak = false;
  if (broke) await server.act("tow_broke");
}

function controls() {
  const speed = choice(
    "Speed",
    SPEEDS,
    (rig) => rig.speed_percent,
    (value) => server.act("set_speed", { value }),
    () => server.allows("set_speed"),
  );
  const label = speed.firstChild;
  label.append(
    liveText("strong", { "aria-label": "Board's speed" }, (rig) => `${rig.speed_percent}%`),
  );
  const broke = button("Tow broke", reportTowBreak, { enabled: () => server.allows("tow_broke") });
  return el(
    "footer",
    {},
    pauseButton(),
    actionButton("Resume", "resume", { style: "resume" }),
    haltButton("Stop", "stop", "danger"),
    actingAtOnce(broke, reportTowBreak),
    speed,
  );
}

async function practiseFault() {
  const fault = await dialog(
    "Practise a fault",
    "It strikes the virtual rig at once.",
    PRACTICE_FAULTS,
  );
  if (fault) server.send("practice/fault", { fault });
}

function oneLegButton(label = "Wind one leg") {
  return shownWhen(actionButton(label, "wind_leg"), (rig) => rig.tow_attached);
}

function restPanel({ rig }) {
  const text =
    rig.notice || "The rig is at rest and keeps its place. Stand clear before you resume.";
  return panel(
    rig.state === "stopped" ? "Stopped" : "Paused",
    [el("p", { class: "lead" }, text)],
    [row(oneLegButton(), freshResinButton())],
  );
}

/** The view draws the tow up to the chosen corner, to be compared with the cage itself. */
function cornerChooser({ job, stage, rig }, corners) {
  // The choice outlasts a reload, but not the question that it answers.
  const question = JSON.stringify([server.state.console, rig.prompt.id]);
  const [asked, kept] = JSON.parse(localStorage.getItem("corner")) ?? [];
  let back = 0;
  const name = el("strong");
  const choose = (steps, zoom) => {
    back = clamp(steps, 0, corners.length - 1);
    const { index, bar, x, link, layer, on_tube } = corners[back];
    name.replaceChildren(
      `${on_tube ? "Tube" : bar}, x = ${x.toFixed(1)}`,
      el("small", {}, layer ? `Link ${link}, layer ${layer}` : "Not on a layer"),
    );
    stage.lineShown = job.corner_lines[index];
    stage.marks.mark(index, rig.cage_angle_deg, zoom);
    localStorage.setItem("corner", JSON.stringify([question, back]));
  };
  const indices = corners.map(({ index }) => index);
  stage.marks.offer(indices, (index) => choose(indices.indexOf(index), false));
  choose(asked === question ? kept : 0);
  const move = (label, steps) =>
    button(label, () => choose(back + steps), {
      enabled: () => (steps > 0 ? back < corners.length - 1 : back > 0),
    });
  const element = el(
    "div",
    { class: "corner", role: "group", "aria-label": "Last good corner" },
    move("Earlier", 1),
    name,
    move("Later", -1),
  );
  return { element, chosen: () => corners[back].index };
}

function backToZeroButton() {
  const question = () => ({
    title: "Go back to the zero?",
    text: "The tow must not be tied to the cage, as the rig will move. The pot life runs on.",
    yes: "It is not tied: go back",
  });
  return actionButton("‹ Wrong place", "back_to_zero", { question });
}

function promptPanel(context) {
  const { job, stage, rig } = context;
  const { id, kind, text, corners } = rig.prompt;
  const [title, answer] = PROMPTS[kind];
  const chooser = corners.length > 0 && cornerChooser(context, corners);
  const details = () => ({ prompt: id, corner: chooser ? chooser.chosen() : null });
  const anchoring = kind === "anchor";
  if (anchoring) stage.marks.mark(rig.corner, rig.cage_angle_deg);
  const slowStart = (now) => anchoring && now.slow_start && job.wording.slow_start;
  return panel(
    title,
    [
      el("p", { class: chooser || anchoring ? "" : "lead" }, text),
      chooser &&
        el("p", { class: "quiet" }, "Touch a corner to choose it; again for the layer below."),
      liveText("p", { class: "quiet" }, slowStart),
    ],
    [
      chooser && chooser.element,
      actionButton(answer, "confirm", { style: "primary", details }),
      kind === "resin" && sameResinButton(),
      anchoring && row(backToZeroButton(), oneLegButton("Anchored: one leg")),
    ],
  );
}

/** After a pulled cable a board may come back under another name. */
function otherPorts({ port, practice, fault }) {
  if (practice || !["port", "silent"].includes(fault.kind)) return [];
  const portTile = ({ name, description }) =>
    tile(`Try ${name}`, description, () => server.act("recover", { port: name }), {
      enabled: () => server.allows("recover"),
    });
  const ports = fetched("ports", (found) =>
    found.filter(({ name }) => ![port, SIM_PORT].includes(name)).map(portTile),
  );
  return [ports, button("Look for other ports", ports.reload, { style: "minor" })];
}

function faultPanel({ rig }) {
  const { problem, remedy } = rig.fault;
  return panel(
    "What happened",
    [
      el("p", { class: "note bad strong" }, problem),
      remedy && el("h3", {}, "What to do"),
      remedy && el("p", {}, remedy),
      otherPorts(rig),
    ],
    [actionButton("Check the board again", "recover", { style: "primary" })],
  );
}

function recordTable(links) {
  const cells = (tag, values) => values.map((value) => el(tag, {}, String(value)));
  return el(
    "table",
    {},
    el("tr", {}, cells("th", ["Link", "Designed", "Laid", "Extra legs"])),
    links.map((link) =>
      el(
        "tr",
        { class: link.layers < link.designed_layers && "bad" },
        cells("td", [link.id, link.designed_layers, link.layers, link.extra_legs]),
      ),
    ),
  );
}

function turningPanel({ rig }) {
  const left = (now) => `It stops by itself in ${clockText(now.gel_left_s ?? 0)}.`;
  return panel("Turning until gel", [
    el("p", { class: "lead" }, rig.notice),
    liveText("p", {}, left),
  ]);
}

function recordPanel({ job }) {
  const record = fetched(
    "record",
    ({ file, summary, record: { complete, past_pot_life_s: late, links } }) => [
      el(
        "div",
        { class: `note stack ${complete && !late ? "good" : "bad"}` },
        summary.map((line) => el("p", {}, line)),
      ),
      el("p", { class: "quiet" }, `Saved as ${file}, with a text copy beside it.`),
      recordTable(links),
    ],
  );
  const question = () => ({
    title: "Turn the cage until its resin gels?",
    text: `${job.wording.gel} The tow must be cut, and everyone clear. Stop ends it.`,
    yes: "Start turning",
  });
  const gel = actionButton("Turn until gel…", "turn_to_gel", { question });
  return panel(
    "As-built record",
    [record],
    [
      row(
        shownWhen(gel, (rig) => rig.gel_left_s != null),
        actionButton("Wind another cage", "next_cage"),
      ),
    ],
  );
}
