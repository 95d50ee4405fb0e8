// With a ready rig: the checklist, the air run, the resin, and the way to the anchor.

function checklistPanel({ job }) {
  const checks = job.checklist;
  const done = (item) => server.state.job.ticked.includes(item);
  const tick = (item, value) => server.tell("tick", { item, done: value });
  let current = null;
  const pointAt = async (item) => {
    current = item;
    rows[item].scrollIntoView({ block: "center" });
    const station = checks[item].station_mm;
    if (station !== null && (await clearToMove(job, "All clear: move"))) {
      await server.act("point_at", { value: station });
    }
  };
  const rows = checks.map(({ title, details, station_mm: station }, item) => {
    const text = el(
      "span",
      {},
      el("strong", {}, title),
      details.map((line) => el("small", {}, line)),
    );
    const box = button(text, () => tick(item, !done(item)), { style: "check" });
    box.setAttribute("role", "checkbox");
    const point =
      station !== null &&
      button("Point", () => pointAt(item), { enabled: () => server.allows("point_at") });
    return live(el("div", { class: "check-row" }, box, point), (node) => {
      box.setAttribute("aria-checked", done(item));
      node.classList.toggle("current", item === current);
    });
  });
  const nextOpen = () => checks.findIndex((_, item) => !done(item));
  const next = button(
    "",
    async () => {
      if (current !== null) await tick(current, true);
      if (nextOpen() >= 0) await pointAt(nextOpen());
    },
    { enabled: () => server.allows("point_at") && nextOpen() >= 0 },
  );
  live(next, () =>
    setText(next, current === null ? "Go through them in turn" : "Done: on to the next"),
  );
  const goOn = async () => {
    const open = checks.length - server.state.job.ticked.length;
    const question = {
      title: `${open} of ${checks.length} checks are not ticked`,
      text: "A missing tie lets the tow slide, and a misplaced spacer catches it. Neither can be mended on a wet cage.",
      yes: "Go on anyway",
      no: "Go back",
    };
    if (!open || (await confirmed(question))) await server.tell("step", { step: "air" });
  };
  const title = liveText(
    "span",
    {},
    () => `Checklist: ${server.state.job.ticked.length} of ${checks.length}`,
  );
  return panel(title, rows, [
    next,
    row(
      stepButton("‹ Zero", "zero"),
      button("Go on ›", goOn, { style: "primary", enabled: () => server.allows("start") }),
    ),
  ]);
}

function airPanel({ job }) {
  const { winding_time_s: seconds, resin_g: resin } = job.quantities;
  return panel(
    "Air run",
    [
      el(
        "p",
        { class: "lead" },
        "Run the whole program with no tow, and watch that the eye clears every bar and spacer.",
      ),
      el(
        "p",
        { class: "quiet" },
        `It is optional, takes ${clockText(seconds)}, and counts for no layers. Stop ends it early.`,
      ),
    ],
    [
      motionButton(job, "Start the air run", "air_run"),
      row(
        stepButton("‹ Checklist", "checklist"),
        stepButton("Go on ›", resin ? "resin" : "anchor", "primary"),
      ),
    ],
  );
}

function resinPanel({ job }) {
  const {
    resin_g: grams,
    resin_batches: batches,
    pot_life_s: potLife,
    winding_time_s: winding,
  } = job.quantities;
  return panel(
    "Resin",
    [
      doubtNotes(job),
      el(
        "p",
        { class: "lead" },
        `Mix ${Math.round(grams / Math.max(batches, 1))} g of resin and fill the bath.`,
      ),
      factList([
        ["Pot life", clockText(potLife)],
        ["Winding time", clockText(winding)],
        ["Batches", String(batches)],
      ]),
      el("p", { class: "quiet" }, "The pot-life clock starts when you press the button."),
    ],
    [
      actionButton("Resin is mixed", "resin_mixed", {
        style: "primary",
        question: freshResinQuestion,
      }),
      sameResinButton(),
      row(
        stepButton("‹ Air run", "air"),
        shownWhen(stepButton("Go on ›", "anchor"), (rig) => rig.pot_life_left_s != null),
      ),
    ],
  );
}

function freshResinQuestion(rig) {
  return (
    rig.pot_life_left_s !== null && {
      title: "Is there a fresh batch in the bath?",
      text: "This starts the pot-life clock again.",
      yes: "Yes, it is fresh",
    }
  );
}

function sameResinButton() {
  const node = live(actionButton("", "same_resin"), (_, { earlier_resin_left_s: left }) =>
    setText(node, `Use the same batch: ${clockText(left ?? 0)} left`),
  );
  return shownWhen(node, (rig) => rig.earlier_resin_left_s != null && !rig.tow_attached);
}

function freshResinButton() {
  const node = actionButton("Fresh resin…", "resin_mixed", { question: freshResinQuestion });
  return shownWhen(node, (rig) => rig.pot_life_left_s != null);
}

function approachPanel({ job, rig }) {
  const text = rig.half_wound
    ? "The rig will turn forward to the corner where the new tow is anchored."
    : "The rig will move to the first corner, where you tie the tow on.";
  return panel(
    "Go to the anchor",
    [el("p", { class: "lead" }, `${text} No tow may be attached. Stand clear.`)],
    [
      motionButton(job, "Go to the anchor", "start", "primary"),
      row(
        stepButton("‹ Zero", "zero"),
        !rig.half_wound && stepButton("‹ Checklist", "checklist"),
        freshResinButton(),
      ),
    ],
  );
}
