// Before the rig: choosing a job, seeing its dry run, and connecting.

const BUILT_IN = "built-in:";
const SIM_PORT = "sim";
const PRACTICE_SPEEDS = [1, 5, 20].map((speed) => [speed, `${speed}×`]);

async function whileWaiting(text, work) {
  const notice = el(
    "dialog",
    { oncancel: (event) => event.preventDefault() },
    el("h2", {}, text),
    el("progress"),
  );
  document.body.append(notice);
  notice.showModal();
  await work;
  notice.remove();
}

function tile(title, detail, onPress, { badge, enabled }) {
  const text = el("span", {}, el("strong", {}, title), el("small", {}, detail));
  return button([text, badge], onPress, { style: "tile", enabled });
}

function jobTile({ folder, planned, status, stale }) {
  const open = () => whileWaiting("Running the dry run…", server.tell("open", { folder }));
  const when = new Date(planned * 1000).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const label = [status, stale && "stale"].filter(Boolean).join(", ");
  const badge =
    label && el("span", { class: `badge ${label === "wound" ? "good" : "warn"}` }, label);
  const detail = `Planned ${when}${stale ? ". Its design has changed since." : ""}`;
  return tile(folder === "." ? "This folder" : folder, detail, open, { badge });
}

function planner({ designs, machines }) {
  const chosen = { design: designs[0], machine: machines[0] };
  const select = (label, key, names) =>
    labelledSelect(
      label,
      names.map((name) => [
        name,
        name.startsWith(BUILT_IN) ? `${name.slice(BUILT_IN.length)} (built in)` : name,
      ]),
      (name) => (chosen[key] = name),
    );
  const plan = () => whileWaiting("Planning…", server.tell("plan", chosen));
  return [
    select("Design", "design", designs),
    select("Machine", "machine", machines),
    el(
      "p",
      { class: "quiet" },
      "The job is named for both. It replaces an earlier plan of that name, unless its cage is half wound.",
    ),
    button("Plan it", plan, { style: "primary" }),
  ];
}

function otherPages() {
  const link = (label, path) => button(label, () => location.assign(path + location.search));
  return row(link("Design", "/edit"), link("Calibrate", "/calibration"));
}

function jobPanel() {
  const none = el(
    "p",
    { class: "quiet" },
    "There is no job here yet. Plan a design: a built-in one will do for practice.",
  );
  const lists = fetched("jobs", (listing) => [
    panel("Choose a job", [
      el("p", { class: "quiet" }, listing.root),
      listing.jobs.length ? listing.jobs.map(jobTile) : none,
    ]),
    panel("Or plan a design", planner(listing), [otherPages()]),
  ]);
  lists.className = "chooser";
  return lists;
}

function halfWoundNote() {
  const text =
    "A cage is half wound from this job. Leave it as it is, and connect to its rig to go on.";
  return shownWhen(el("p", { class: "note warn" }, text), (rig) => rig.half_wound);
}

function doubtNotes({ doubts }) {
  return doubts.map((text) => el("p", { class: "note bad" }, text));
}

function previewPanel({ job, stage, goOn }) {
  const { scene, refusal, doubts, omissions } = job;
  const [verdict, colour] = !scene.passed
    ? ["Dry run failed: this job cannot be wound.", "bad"]
    : doubts.length
      ? ["Dry run passed, but read this before you wind.", "warn"]
      : ["Dry run passed: every leg gets its layers.", "good"];
  const close = () => server.tell("close");
  return panel(
    "Preview",
    [
      el("p", { class: `note strong ${colour}` }, verdict),
      doubtNotes(job),
      scene.passed && refusal && el("p", { class: "note bad" }, refusal),
      halfWoundNote(),
      stage.player.findingList(),
      scene.warnings
        .filter((text) => !doubts.includes(text))
        .map((text) => el("p", { class: "note warn" }, text)),
      scene.passed && omissions.map((text) => el("p", { class: "quiet small" }, text)),
      factList(scene.facts),
    ].filter(Boolean),
    [
      row(
        button("Other job", close),
        button("Connect ›", () => goOn(true), {
          style: "primary",
          enabled: () => server.allows("connect"),
        }),
      ),
    ],
  );
}

function connectPanel({ job, goOn }) {
  let speed = 5;
  const portTile = ({ name, description }) => {
    const connect = () => server.act("connect", { port: name, practice_speed: speed });
    const detail = description === "n/a" ? "Serial port" : description;
    return tile(name === SIM_PORT ? "Virtual rig" : name, detail, connect, {
      enabled: () => server.allows("connect"),
    });
  };
  const ports = fetched("ports", (found) => found.map(portTile));
  return panel(
    "Connect",
    [
      halfWoundNote(),
      liveText("p", { class: "note bad" }, (rig) => rig.notice),
      el("p", { class: "quiet" }, `Planned for: ${job.scene.machine}. Choose its port.`),
      ports,
      choice(
        "Practice speed",
        PRACTICE_SPEEDS,
        () => speed,
        (value) => (speed = value),
      ),
    ],
    [
      row(
        button("‹ Preview", () => goOn(false)),
        button("Look again", ports.reload),
      ),
    ],
  );
}

function connectingPanel() {
  return panel("Checking the board", [
    el("progress"),
    el(
      "p",
      {},
      "Its settings are being read and compared with the machine profile. Nothing moves.",
    ),
  ]);
}

function boardFindings({ findings }, severity) {
  return findings
    .filter((finding) => finding.severity === severity)
    .map(({ problem, remedy }) =>
      el("p", { class: "note warn" }, `${problem[0].toUpperCase()}${problem.slice(1)}. ${remedy}`),
    );
}
