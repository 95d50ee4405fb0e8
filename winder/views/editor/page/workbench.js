// The page for one open design: forms on the left, drawings in the middle, results on the right.

import { ask } from "./api.js";
import { CageTab } from "./cage.js";
import { Drawings } from "./drawings.js";
import { Finish } from "./finish.js";
import { Focus } from "./focus.js";
import { Forms } from "./forms.js";
import { Header } from "./header.js";
import { Results } from "./results.js";
import { Session } from "./session.js";
import { Verdicts } from "./verdicts.js";
import { el } from "./viewer.js";
import { fill, tabs } from "./widgets.js";

async function firstView(session) {
  let trouble = "";
  session.addEventListener("trouble", ({ detail }) => (trouble = detail), { once: true });
  await session.refresh();
  if (!session.view) throw new Error(trouble);
}

/** `opened` is what the server gives for a design: { papers, saved, stamps }. */
export async function showWorkbench(opened, machines) {
  const session = new Session(opened);
  const [schemas] = await Promise.all([ask("forms"), firstView(session)]);
  const [results, focus] = [new Results(session), new Focus(session)];
  const header = new Header(session, new Finish(session, results));
  const forms = new Forms(session, results, schemas, machines);
  const revealKey = (key) => forms.reveal({ paper: "design", key });
  const drawings = new Drawings(session, results, focus, revealKey);
  const cage = new CageTab(results);
  const views = tabs("Views", { drawing: "Drawing", cage: "Cage and wind" }, (id) => {
    drawings.element.hidden = id !== "drawing";
    cage.element.hidden = id !== "cage";
    cage.update();
  });
  const verdicts = new Verdicts(session, results, {
    revealFault: (fault) => forms.reveal(fault),
    showRule(kind, x) {
      views.choose("drawing");
      focus.onRule(kind, x);
    },
    showFinding(finding) {
      focus.onLink(session.view.drawing.links.find(({ id }) => id === finding.link) ?? null);
      views.choose("cage");
      cage.pointAt(finding);
    },
  });
  const middle = el("main", {}, views.element, drawings.element, cage.element);
  document.body.className = "workbench";
  fill(document.body, header.element, forms.element, middle, verdicts.element);
  views.choose("drawing");
  const update = () => [header, forms, drawings, cage, verdicts].forEach((part) => part.update());
  results.addEventListener("change", update);
  focus.addEventListener("change", () => drawings.update());
  addEventListener("beforeunload", (event) => session.part() || event.preventDefault());
  addEventListener("pagehide", () => session.part());
  results.follow();
}
