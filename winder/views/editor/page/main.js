// The way in: a design that the address names, or the choice of where to start.

import { addressOf, ask, BUILT_IN } from "./api.js";
import { briefForm } from "./brief.js";
import { dropZone } from "./importing.js";
import { el } from "./viewer.js";
import { button, fill, note, waitFor } from "./widgets.js";
import { showWorkbench } from "./workbench.js";

const card = (title, ...content) =>
  el("section", { "aria-label": title }, el("h2", {}, title), ...content);

function showStart({ root, designs, drafts, machines, limits }, actions) {
  const tile = (name) => {
    const badge = drafts.includes(name) && el("span", { class: "badge warn" }, "unsaved edits");
    const content = [el("span", {}, name.replace(BUILT_IN, "")), badge];
    return button(content, () => actions.openNamed(name), { class: "tile" });
  };
  const own = [...new Set([...drafts, ...designs])].filter((name) => !name.startsWith(BUILT_IN));
  const examples = designs.filter((name) => name.startsWith(BUILT_IN));
  const imported = el("section", { class: "imported", hidden: true, "aria-label": "Import" });
  document.body.className = "start";
  fill(
    document.body,
    el(
      "header",
      {},
      el("h1", {}, "Winder"),
      el("span", { class: "quiet file" }, root),
      el("a", { href: addressOf("/") }, "Console ›"),
    ),
    el(
      "main",
      {},
      card("From a span and loads", briefForm(machines, actions.open)),
      card("From a file", dropZone(limits, imported, actions)),
      own.length > 0
        ? card("Your designs", own.map(tile), el("h2", {}, "Examples"), examples.map(tile))
        : card("From an example", examples.map(tile)),
      imported,
    ),
  );
}

async function begin() {
  const shelf = await ask("shelf");
  const opening = (get) =>
    waitFor(
      "Opening…",
      async () => showWorkbench(await get(), shelf.machines),
      () => {},
    );
  const actions = {
    open: (opened) => opening(() => opened),
    openNamed: (file) => opening(() => ask("open", { file })),
  };
  showStart(shelf, actions);
  const named = new URLSearchParams(location.search).get("design");
  if (named) await actions.openNamed(named);
}

begin().catch((error) => fill(document.body, note("bad", error.message)));
