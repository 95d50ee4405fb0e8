// One page of stages. The server keeps real readings; this tab keeps those of a practice.

const TOKEN = new URLSearchParams(location.search).get("token");
const BUILT_IN = "built-in:";
const main = el("main");
const inputs = new Map();
let practice = JSON.parse(sessionStorage.getItem("practice"));
let sending = Promise.resolve();

/** Requests go in order, so that an older set of readings never replaces a newer. */
function ask(path, body) {
  const headers = { Authorization: `Bearer ${TOKEN}`, "Content-Type": "application/json" };
  const options = body ? { method: "POST", body: JSON.stringify(body) } : {};
  const answer = sending.then(async () => {
    const response = await fetch(`/api/${path}`, { headers, ...options }).catch(() => null);
    if (!response) throw new Error("That did not reach the console.");
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  });
  sending = answer.catch(() => {});
  return answer;
}

function note(kind, text) {
  const sentence = /^\w+\.\w/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
  return el("p", { class: `note ${kind}`, role: kind === "bad" && "alert" }, sentence);
}

/** A button that is dead while it works, and shows in `outcome` what came of it. */
function action(label, outcome, work, style) {
  const onclick = async () => {
    node.disabled = true;
    outcome.replaceChildren(el("p", { class: "quiet" }, "Working…"));
    const shown = await work().catch((error) => [note("bad", error.message)]);
    outcome.replaceChildren(...(shown ?? []));
    outcome.scrollIntoView({ block: "nearest" });
    node.disabled = false;
  };
  const node = el("button", { class: style, onclick }, label);
  return node;
}

function section(title, build) {
  const outcome = el("div", { class: "outcome" });
  return el("section", {}, el("h2", {}, title), build(outcome).flat(), outcome);
}

function toConsole() {
  location.assign(`/?token=${encodeURIComponent(TOKEN)}`);
}

function setPractice(value) {
  practice = value;
  sessionStorage.setItem("practice", JSON.stringify(value));
}

function typed() {
  const answers = Object.fromEntries([...inputs].map(([key, input]) => [key, input.value]));
  if (practice) setPractice({ ...practice, answers });
  return { answers, practice: Boolean(practice) };
}

/** A finished job lets go of the rig by itself; nothing else is ever disconnected from here. */
async function leaveFinishedJob() {
  const state = async () => (await ask("state")).rig?.state;
  if ((await state()) !== "finished") return;
  await ask("actions/disconnect", {});
  while ((await state()) === "finished") await new Promise((done) => setTimeout(done, 100));
}

function machineSection({ machines, machine, sheet, fault, answers }) {
  const options = machines.map((name) =>
    el("option", { value: name }, name.replace(BUILT_IN, "built in: ")),
  );
  const select = el("select", { "aria-label": "Profile to start from" }, options);
  const plan = async () => {
    const question = "Start again? The readings so far are put aside.";
    if (Object.keys(answers ?? {}).length && !confirm(question)) return;
    await leaveFinishedJob();
    await ask("calibration/prepare", { machine: select.value });
    setPractice(null);
    await show();
  };
  const about = machine
    ? `Planned for ${machine}. The piece's job sheet is ${sheet}`
    : "Choose the profile nearest to your rig. A short test piece is planned for it, with its shop pack.";
  const label = machine ? "Start again" : "Plan the test piece";
  return section("The machine", (outcome) => [
    fault && note("bad", fault),
    el("p", {}, about),
    el("div", { class: "actions" }, select, action(label, outcome, plan, !machine && "primary")),
  ]);
}

function readingField({ key, label, unit, repeats }, answers, outcome) {
  const keep = () =>
    ask("calibration/readings", typed())
      .then(() => "")
      .catch((error) => error.message)
      .then((fault) => {
        for (const [name, each] of inputs) {
          each.setAttribute("aria-invalid", fault.startsWith(`${name}:`));
        }
        outcome.replaceChildren(fault && note("bad", fault));
        outcome.normalize();
      });
  const attributes = { value: answers[key] ?? "", autocomplete: "off", onchange: keep };
  const input = el("input", { ...attributes, inputmode: !repeats && "decimal" });
  inputs.set(key, input);
  const name = `${label} (${unit}${repeats ? ", with spaces between" : ""})`;
  return el("label", { class: repeats > 0 && "several" }, el("span", {}, name), input);
}

function stageSection({ title, before, job, after, questions }, index, { folder, answers }) {
  const wind = async () => {
    await leaveFinishedJob();
    await ask("open", { folder: `${folder}/${job}` });
    toConsole();
  };
  const check = async () => {
    const { scatter_mm } = await ask("calibration/check", typed());
    return [note("good", `These agree, to ${scatter_mm.toFixed(1)} mm. The tow may come off.`)];
  };
  const given = practice?.answers ?? answers;
  return section(`${index + 1}. ${title}`, (outcome) => [
    Boolean(before) && el("p", {}, before),
    job && el("div", { class: "actions" }, action(`Wind ${title.toLowerCase()} ›`, outcome, wind)),
    el("p", {}, after),
    el(
      "div",
      { class: "readings" },
      questions.map((question) => readingField(question, given, outcome)),
    ),
    index === 0 && el("div", { class: "actions" }, action("Check the corners", outcome, check)),
  ]);
}

function practiceSection() {
  const hidden = el("input", { "aria-label": "Hidden errors", value: "random" });
  const read = async () => {
    const seed = Math.floor(Math.random() * 1e6);
    setPractice(await ask("calibration/tape", { hidden: hidden.value, seed }));
    await show();
  };
  const end = async () => {
    setPractice(null);
    await show();
  };
  return section("Practice", (outcome) => [
    el(
      "p",
      { class: "quiet" },
      "With no rig: hide errors in the virtual one, such as mandrel_zero=3 play=2, and its tape fills in every reading.",
    ),
    el(
      "div",
      { class: "actions" },
      hidden,
      action("Read the virtual tape", outcome, read),
      practice && action("End the practice", outcome, end),
    ),
  ]);
}

function resultSection() {
  const finish = async () => {
    const { file, values, notes, warnings } = await ask("calibration/finish", typed());
    const rows = values.map(({ key, value, measured, note }) => {
      const cells = [key, `${value}`, `${measured ? "measured" : "assumed"}: ${note}`];
      return el(
        "tr",
        {},
        cells.map((text) => el("td", {}, text)),
      );
    });
    const use = practice ? "It fits no real rig." : "Plan your cages with it.";
    return [
      note(warnings.length ? "warn" : "good", `Wrote ${file}. ${use}`),
      ...warnings.map((text) => note("warn", text)),
      el("table", {}, rows),
      ...notes.map((text) => el("p", { class: "quiet" }, text)),
      practice ? el("p", {}, `The virtual rig had ${practice.hidden}.`) : "",
    ];
  };
  return section("The new profile", (outcome) => [
    el("p", {}, "Whatever is left blank keeps its value, and is marked as assumed."),
    el("div", { class: "actions" }, action("Write the profile", outcome, finish, "primary")),
  ]);
}

async function show() {
  const state = await ask("calibration").catch((error) => ({ refusal: error.message }));
  const back = el("button", { onclick: toConsole }, "‹ Console");
  const parts = [el("header", {}, el("h1", {}, "Calibrate the rig"), back)];
  inputs.clear();
  if (state.refusal) parts.push(note("bad", state.refusal));
  else if (state.busy)
    parts.push(note("warn", "The rig is in use: finish its job on the console."));
  else parts.push(machineSection(state));
  if (state.stages) {
    const banner = "PRACTICE: these readings are the virtual rig's.";
    if (practice) parts.push(el("p", { class: "note warn practice" }, banner));
    parts.push(...state.stages.map((stage, index) => stageSection(stage, index, state)));
    parts.push(practiceSection(), resultSection());
  }
  main.replaceChildren(...parts);
}

document.body.append(main);
show();
