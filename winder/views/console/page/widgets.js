// Pieces of the page that keep themselves up to date, and ask before anything that ruins a cage.

// New buttons ignore presses this long, so that a double tap cannot answer two questions.
const SETTLE_MS = 500;
const updaters = new WeakMap();

/** Have `update(node, rig)` called whenever the state is refreshed. */
function live(node, update) {
  node.dataset.live = "";
  updaters.set(node, [...(updaters.get(node) ?? []), update]);
  return node;
}

function updateLiveNodes() {
  for (const node of document.querySelectorAll("[data-live]")) {
    for (const update of updaters.get(node)) update(node, server.state?.rig ?? {});
  }
}

/** Text that follows the rig, and takes no room while it is empty. */
function liveText(tag, attributes, textOf) {
  return live(el(tag, attributes), (node, rig) => {
    setText(node, textOf(rig) || "");
    node.hidden = !node.textContent;
  });
}

function shownWhen(node, condition) {
  return live(node, (_, rig) => (node.hidden = !condition(rig)));
}

/** It is dead until its press is done, and gives up the focus so that no stray key repeats it. */
function button(label, onPress, { style, enabled = () => !server.lost } = {}) {
  let pressed = false;
  const onclick = async () => {
    node.blur();
    pressed = node.disabled = true;
    try {
      await onPress();
    } finally {
      pressed = false;
      updateLiveNodes();
    }
  };
  const node = el("button", { class: style, onclick }, label);
  return live(node, (_, rig) => (node.disabled = pressed || !enabled(rig)));
}

/** A button that is enabled only while the controller allows its action. */
function actionButton(label, action, { style, details = () => ({}), question = () => null } = {}) {
  const press = async () => {
    const warning = question(server.state.rig);
    if (!warning || (await confirmed(warning))) await server.act(action, details());
  };
  return button(label, press, { style, enabled: () => server.allows(action) });
}

function stepButton(label, step, style) {
  return button(label, () => server.tell("step", { step }), {
    style,
    enabled: () => server.allows("start"),
  });
}

/** Big buttons of which one is chosen. */
function choice(label, options, chosen, onChoice, enabled) {
  const buttons = options.map(([value, text]) =>
    live(
      button(text, () => onChoice(value), { enabled }),
      (node, rig) => node.setAttribute("aria-pressed", chosen(rig) === value),
    ),
  );
  return el(
    "div",
    { class: "choice", role: "group", "aria-label": label },
    el("span", {}, label),
    buttons,
  );
}

/** A dialog over the page. Resolves to the value of the button pressed, or "" for none. */
function dialog(title, text, answers, cancel = "Cancel") {
  const settled = performance.now() + SETTLE_MS;
  const answer = (label, value, style) =>
    button(label, () => node.close(value), {
      style,
      enabled: () => !value || performance.now() > settled,
    });
  // The dialog covers the page, so it must not cover the only way to pause.
  const pause = shownWhen(pauseButton(), () => server.allows("pause"));
  const node = el(
    "dialog",
    {},
    el("h2", {}, title),
    el("p", {}, text),
    el(
      "div",
      { class: "answers" },
      answer(cancel, ""),
      answers.map((each) => answer(...each)),
      pause,
    ),
  );
  document.body.append(node);
  updateLiveNodes();
  node.showModal();
  return new Promise((resolve) =>
    node.addEventListener("close", () => {
      node.remove();
      resolve(node.returnValue);
    }),
  );
}

async function confirmed({ title, text, yes, no }) {
  return (await dialog(title, text, [[yes, "yes", "danger"]], no)) === "yes";
}

/** Also act as the finger lands: a glove that slides, or a second finger, makes no click. */
function actingAtOnce(node, onPress) {
  node.addEventListener("pointerdown", () => node.disabled || onPress());
  return node;
}

/** It does not wait for its press to be done: a lost request must not leave it dead. */
function haltButton(label, action, style) {
  const halt = () => void server.halt(action);
  return actingAtOnce(button(label, halt, { style, enabled: () => server.allows(action) }), halt);
}

function pauseButton() {
  return haltButton("Pause", "pause", "pause");
}

/** One step's side of the page: a title, a body that scrolls, and buttons that never do. */
function panel(title, body, buttons = []) {
  return el(
    "section",
    { class: "panel" },
    el("h2", {}, title),
    el("div", { class: "panel-body" }, body.flat()),
    el("div", { class: "panel-buttons" }, buttons),
  );
}

function row(...children) {
  return el("div", { class: "row" }, ...children);
}

/** A box that fills itself from the server, and again on `reload()`. */
function fetched(path, build) {
  const box = el("div", { class: "stack" });
  box.reload = () =>
    ask(path)
      .then(build)
      .catch((error) => [
        el("p", { class: "note bad" }, error.message),
        button("Try again", box.reload),
      ])
      .then((nodes) => {
        box.replaceChildren(...nodes.flat().filter(Boolean));
        updateLiveNodes();
      });
  box.reload();
  return box;
}
