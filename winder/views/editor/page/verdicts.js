// The panel of results: the verdict, the cost, the dry run, and each finding with its place.

import { Figures } from "./figures.js";
import { el } from "./viewer.js";
import { button, fill, keepingFocus, note, shortNumber, whenChanged } from "./widgets.js";

const MOST_FINDINGS = 20;

function headline(colour, word, ...detail) {
  const attributes = { class: `headline ${colour}`, role: "status" };
  return el("div", attributes, el("strong", {}, word), el("span", {}, ...detail));
}

function governing({ rules: [rule] }) {
  const place = rule.x_mm == null ? "" : ` at ${shortNumber(rule.x_mm, 0)}`;
  const share = rule.ratio_text.startsWith("over") ? "far over" : `${rule.ratio_text} of`;
  return `${rule.name} governs: ${share} its limit${place}.`;
}

function checkHeadline(state, verdict) {
  if (state === "blocked") return headline("bad", "No verdict", "The design has a fault.");
  if (state !== "current") return headline("waiting", "Checking…", "The design has changed.");
  if (!verdict.rules) return headline("warn", "No verdict", "The beam cannot be checked yet.");
  if (verdict.passed === null) return headline("warn", "No verdict", verdict.sentence);
  return headline(...(verdict.passed ? ["good", "PASS"] : ["bad", "FAIL"]), governing(verdict));
}

function finding(colour, words, onclick) {
  return onclick
    ? button(words, onclick, { class: `finding ${colour}`, "data-key": words })
    : el("p", { class: `finding ${colour}` }, words);
}

function leftOut(title, sentences) {
  const items = sentences.map((words) => el("li", {}, words));
  const summary = el("summary", {}, `${title} (${items.length})`);
  return items.length > 0 && el("details", {}, summary, el("ul", {}, items));
}

export class Verdicts {
  /** `pointers` has revealFault(fault), showRule(kind, x) and showFinding(finding). */
  constructor(session, results, pointers) {
    Object.assign(this, { session, results, pointers });
    this.figures = new Figures(session, results);
    const part = (label) => el("div", { class: "part", role: "group", "aria-label": label });
    [this.check, this.dryRun, this.findings, this.rules] = [
      "Verdict",
      "Dry run",
      "Findings",
      "Checks",
    ].map(part);
    const parts = [this.check, this.figures.element, this.dryRun, this.findings, this.rules];
    this.element = el("aside", {}, parts);
  }

  update() {
    const { verdict, rehearsal } = this.results;
    keepingFocus(this.element, () => {
      this.#showCheck(verdict.state, verdict.current);
      this.#showDryRun(rehearsal.state, rehearsal.current);
      this.#showFindings(this.session.view, verdict.current, rehearsal.current);
      this.#showRules(verdict.last);
    });
    this.rules.classList.toggle("stale", verdict.state !== "current");
    this.figures.update();
  }

  #showCheck = whenChanged((state, verdict) => {
    const omitted = leftOut("Not checked", verdict?.not_checked ?? []);
    fill(this.check, checkHeadline(state, verdict), omitted);
  });

  #showDryRun = whenChanged((state, run) => {
    const { results } = this;
    const press = (label, act) => {
      const onclick = () => {
        results.rehearsal[act]();
        results.follow();
      };
      return button(label, onclick, { class: "minor", "data-key": "dry run" });
    };
    const [colour, words, action] = {
      working: ["waiting", "Dry-running…", press("Cancel", "stop")],
      stopped: ["warn", "Dry run cancelled", press("Run it", "restart")],
      blocked: ["warn", "No dry run"],
      current: run?.scene
        ? [run.passed ? "good" : "bad", `Dry run ${run.passed ? "passed" : "failed"}`]
        : ["bad", "It cannot be planned", run?.isTrouble && press("Try again", "restart")],
    }[state];
    const omitted = leftOut("Left out of the dry run", run?.omissions ?? []);
    fill(this.dryRun, note(`${colour} line`, el("strong", {}, words), action), omitted);
  });

  #showFindings = whenChanged((view, verdict, run) => {
    const { revealFault, showRule, showFinding } = this.pointers;
    const fault = (each) => {
      const words = each.key ? `${each.key}: ${each.message}` : each.message;
      return finding("bad", words, () => revealFault(each));
    };
    const notice = (colour) => (each) =>
      finding(colour, each.message, () => showRule(each.kind, each.x_mm));
    const found = run?.scene?.findings ?? [];
    // The plan's warnings repeat the design's, and the verdict.
    const warnings = [...new Set([...view.warnings, ...(run?.warnings ?? [])])];
    fill(
      this.findings,
      this.results.faults.map(fault),
      verdict?.failures?.map(notice("bad")),
      found
        .slice(0, MOST_FINDINGS)
        .map((each) => finding("bad", each.message, () => showFinding(each))),
      found.length > MOST_FINDINGS && finding("bad", `And ${found.length - MOST_FINDINGS} more.`),
      run?.helix_findings?.map((words) => finding("bad", words)),
      verdict?.warnings?.map(notice("warn")),
      warnings.map((words) => finding("warn", words)),
    );
  });

  #showRules = whenChanged((verdict) => {
    const row = (rule) => {
      const meter = el("meter", { min: 0, max: 1, value: Math.min(rule.ratio, 1) });
      const attributes = { class: "rule", title: rule.figures, "data-key": rule.name };
      const content = [el("span", {}, rule.name), meter, el("span", {}, rule.ratio_text)];
      const onclick = () => this.pointers.showRule(rule.kind, rule.x_mm);
      return button(content, onclick, { ...attributes, "data-outcome": rule.outcome });
    };
    fill(
      this.rules,
      verdict?.rules && [el("h3", {}, "Demand over capacity"), verdict.rules.map(row)],
    );
  });
}
