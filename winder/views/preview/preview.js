// The preview page: the player, its charts, and what the dry run found.

const PARTS = [
  ["concrete", "Concrete"],
  ["spacers", "Mandrel"],
  ["fittings", "Sleeves, stops"],
  ["turning", "Turning"],
];

function section(title, ...children) {
  return el("section", {}, el("h2", {}, title), ...children);
}

function viewOptions(view) {
  const boxes = PARTS.map(([part, label]) => {
    const onchange = (event) => view.toggle(part, event.target.checked);
    return el("label", {}, el("input", { type: "checkbox", checked: true, onchange }), label);
  });
  const colours = labelledSelect("Colour by", COLOUR_MODES, (mode) => view.colourBy(mode));
  return el("div", { class: "options" }, colours, deflectionOptions(view), boxes);
}

function deflectionOptions(view) {
  const { deflections } = view.wind.scene;
  const caption = el("p", { class: "hint deflection", hidden: true });
  const show = (index) => {
    const chosen = deflections[index];
    view.deflect(chosen);
    caption.hidden = !chosen;
    if (!chosen) return;
    const times = magnification(chosen);
    setText(caption, `A bar moves up to ${chosen.most_mm} mm: drawn in brown, × ${times}.`);
  };
  const choices = [[-1, "None"], ...deflections.map(({ name }, index) => [index, name])];
  return deflections.length ? [labelledSelect("Deflection", choices, show), caption] : [];
}

function playWithKeys(player) {
  document.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.altKey || event.metaKey || event.target.matches("select")) return;
    if (direction) player.step(direction);
    else if (event.key === " " && !event.target.matches("button, [type=checkbox]")) player.toggle();
    else return;
    event.preventDefault();
  });
}

function showPreview(scene) {
  const wind = new Wind(scene);
  const view = new CageView(wind);
  const charts = new Charts(wind, (seconds) => player.seek(seconds));
  const player = new Player(view, (seconds, moment) => charts.show(seconds, moment));
  const notes = (texts, kind) => texts.map((text) => el("p", { class: kind }, text));
  const others = scene.warnings.filter((text) => !scene.doubts.includes(text));
  const warnings = notes(others, "note warn");
  const colour = scene.doubts.length ? "" : "good";
  view.element.append(player.caption);
  playWithKeys(player);
  document.body.append(
    el(
      "header",
      {},
      el("h1", {}, scene.name),
      verdictBadge(scene),
      el("span", { class: "brand" }, `Winder preview · ${scene.machine}`),
    ),
    el("main", {}, view.element, player.element, charts.element),
    el(
      "aside",
      {},
      section("View", viewOptions(view)),
      section(
        "Findings",
        notes(scene.doubts, "note bad"),
        scene.findings.length
          ? player.findingList()
          : el("p", { class: `note ${colour}` }, "Every leg gets its designed layers."),
      ),
      warnings.length > 0 && section("Warnings", ...warnings),
      section("Job", factList(scene.facts)),
      section("Not covered", notes(scene.omissions, "hint")),
      el(
        "p",
        { class: "hint" },
        "Drag to turn, scroll to zoom, right-drag to pan. Point at a link for its figures. " +
          "Space plays; the arrow keys step by leg.",
      ),
    ),
  );
}

showPreview(JSON.parse(document.getElementById("data").textContent));
