// Homing, jogging and the work zero.

const JOG_STEPS = [
  [0, "Hold"],
  [10, "10"],
  [1, "1"],
  [0.1, "0.1"],
];
const JOG_AXES = {
  carriage: {
    name: "Carriage",
    reading: "carriage_mm",
    unit: " mm",
    ways: ["left", "right"],
    signs: ["◀", "▶"],
  },
  mandrel: {
    name: "Mandrel",
    reading: "angle_deg",
    unit: "°",
    ways: ["back", "forward"],
    signs: ["−", "+"],
  },
  radial: {
    name: "Eye",
    reading: "eye_radius_mm",
    unit: " mm",
    ways: ["in", "out"],
    signs: ["−", "+"],
  },
};

function jogButton(axis, direction, step) {
  const { name, ways, signs } = JOG_AXES[axis];
  const side = direction > 0 ? 1 : 0;
  const node = button(
    signs[side],
    () => step() && server.act("jog", { axis, value: direction * step() }),
    {
      style: "jog",
      enabled: () => heldJog.button === node || server.allows("jog"),
    },
  );
  node.setAttribute("aria-label", `${name} ${ways[side]}`);
  node.addEventListener("pointerdown", (event) => {
    if (!node.disabled && !step() && event.button === 0) heldJog.hold(node, axis, direction);
  });
  node.addEventListener("pointerleave", () => heldJog.button === node && heldJog.release());
  node.addEventListener("contextmenu", (event) => event.preventDefault());
  return node;
}

function jogRow(job, axis, step) {
  const { name, reading, unit } = JOG_AXES[axis];
  const radius = `${job.eye_radius_mm} mm from the axis`;
  const place = {
    carriage: `The eye must be level with ${job.helix ? "station 0" : "the beam's left end"}.`,
    mandrel: job.helix
      ? "Any side of the tube may face up."
      : "The beam's top must face straight up.",
    radial: `The eye must be ${radius}.`,
  }[axis];
  const zero = actionButton(axis === "radial" ? "Set" : "Zero", "set_zero", {
    details: () => ({ axis, value: axis === "radial" ? job.eye_radius_mm : 0 }),
    question: () => ({
      title: `Set the ${name.toLowerCase()} here?`,
      text: `${place} Every link is placed from it.`,
      yes: "Set it here",
    }),
  });
  zero.setAttribute("aria-label", `${zero.textContent} the ${name.toLowerCase()}`);
  live(zero, (_, rig) =>
    zero.classList.toggle(
      "wanted",
      Boolean(rig.needs_zero?.includes(axis) && (rig.homed || !job.homing)),
    ),
  );
  const figure = liveText(
    "strong",
    { "aria-label": `${name} position` },
    ({ [reading]: value }) => {
      if (value == null) return "–";
      return `${(axis === "mandrel" ? value - 360 * Math.round(value / 360) : value).toFixed(1)}${unit}`;
    },
  );
  return el(
    "div",
    { class: "jog-row" },
    jogButton(axis, -1, step),
    el("div", {}, el("small", {}, name), figure),
    jogButton(axis, 1, step),
    zero,
  );
}

/** Ask what must be so before the rig first moves by itself, with any `question` of the caller's. */
async function clearToMove(job, yes, question = false) {
  const open = [...job.checklist.entries()].filter(
    ([item, check]) => check.before_motion && !server.state.job.ticked.includes(item),
  );
  if (!open.length && !question) return true;
  const lines = open.map(([, { title, details }]) => `${title}: ${details.join(". ")}.`);
  const asked = { title: "Is the rig safe to move?", yes, no: "Not yet", ...question };
  asked.text = [question.text, ...lines].filter(Boolean).map((line) => el("span", {}, line));
  if (!(await confirmed(asked))) return false;
  for (const [item] of open) await server.send("tick", { item, done: true });
  return true;
}

/** A button for motion that may be the first since connecting. */
function motionButton(job, label, action, style) {
  const press = async () => (await clearToMove(job, "All clear: move")) && server.act(action);
  return button(label, press, { style, enabled: () => server.allows(action) });
}

function zeroPanel({ job, rig }) {
  let step = 0;
  const axes = Object.keys(JOG_AXES).slice(0, job.radial ? 3 : 2);
  const goHome = async () => {
    const tow = server.state.rig.half_wound && {
      title: "Is the tow cut?",
      text: "Homing with the tow attached tears the cage.",
      yes: "It is cut: home",
    };
    if (await clearToMove(job, "All clear: home", tow)) await server.act("home");
  };
  const home = button("Home", goHome, { enabled: () => server.allows("home") });
  live(home, (_, now) => home.classList.toggle("wanted", !now.homed));
  const warnings = boardFindings(rig, "warning");
  const guidance = live(el("p", { class: "guidance" }), (node, now) => {
    if (now.state === "setup") setText(node, now.notice);
    else if (now.state === "ready")
      setText(node, "The zero is set. You may still jog and change it.");
  });
  const goOn = () =>
    server.allows("start")
      ? server.tell("step", { step: server.state.rig.half_wound ? "anchor" : "checklist" })
      : server.act("accept_zero");
  const push = button(
    "Practice: push the rig to zero by hand",
    () => server.send("practice/push-to-zero"),
    { style: "minor", enabled: () => server.allows("set_zero") },
  );
  const toZero = button(
    "To x = 0",
    () => server.act("jog", { axis: "carriage", value: -server.state.rig.carriage_mm }),
    {
      enabled: (now) => server.allows("jog") && !now.needs_zero.includes("carriage"),
    },
  );
  const potLife = liveText(
    "small",
    {},
    (now) => now.pot_life_left_s != null && `Pot life ${potLifeText(now)}`,
  );
  return panel(
    ["Home and zero", potLife],
    [
      !warnings.length &&
        el("p", { class: "note good small" }, `Board checked: ${rig.firmware} suits this job.`),
      warnings,
      guidance,
      axes.map((axis) => jogRow(job, axis, () => step)),
      choice(
        "Jog",
        JOG_STEPS,
        () => step,
        (value) => (step = value),
      ),
      shownWhen(
        push,
        (now) => now.practice && now.needs_zero.length > 0 && (now.homed || !job.homing),
      ),
      rig.may_sleep && el("p", { class: "note warn small" }, job.wording.may_sleep),
    ],
    [
      row(
        job.homing && home,
        toZero,
        button("Zero is right ›", goOn, {
          style: "primary",
          enabled: () => server.allows("accept_zero") || server.allows("start"),
        }),
      ),
    ],
  );
}
