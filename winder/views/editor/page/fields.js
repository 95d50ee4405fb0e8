// The form for any part of a file, made from its schema and from what the file has there.

import { choiceControl, fieldRow, textControl } from "./controls.js";
import { described, keyText, labelOf, typedValue } from "./schema.js";
import { spacingField } from "./respacing.js";
import { newPoint, patternChanges, profileAs, seedFor } from "./seeds.js";
import { el } from "./viewer.js";
import { button } from "./widgets.js";

const MOST_ROWS = 40;
const PROFILE_KINDS = ["constant", "linear", "smooth", "parabola", "file"];
const OWN_VALUES = Symbol("own values");
const UNSHOWN = ["format", "source", "assumed"];
// The other keys of these tables are under "More", unless the file has them.
const MAIN_KEYS = {
  Beam: ["length", "width", "depth", "cover", "flange"],
  BarRows: ["diameter", "bottom", "top", "material"],
  FreeBar: ["id", "diameter", "y", "depth"],
  Concrete: ["strength", "link_cover"],
  Loading: ["supports", "bearing", "dead", "live", "point", "spread"],
  Winding: ["tow", "resin", "measured_diameter"],
};

const inside = (place, ...keys) => ({ ...place, path: [...place.path, ...keys] });
const valueAt = ({ session, paper, path }) => session.valueAt(paper, path);
const setting = ({ paper, path }, value) => ({ paper, path, value });
const nameOf = ({ path }) => path.filter((key) => typeof key === "string").join(".");

function editButton(place, text, label, edits) {
  const attributes = { "aria-label": label, "data-key": `${keyText(place.path)} ${text}` };
  return button(text, () => place.session.edit(edits), { class: "minor", ...attributes });
}

function removeButton(place, label) {
  return editButton(place, "×", `Remove ${label.toLowerCase()}`, [setting(place, null)]);
}

function choiceField(place, node, label) {
  const words = (value) => ({ true: "yes", false: "no" })[value] ?? value;
  const choices = (node.enum ?? [true, false]).map((value) => [value, words(value)]);
  const isPattern = nameOf(place) === "links.pattern";
  if (!("default" in node) && !isPattern) choices.unshift([null, "not set"]);
  const read = () => valueAt(place) ?? node.default ?? null;
  const edits = (value) => (isPattern ? patternEdits(place, value) : [setting(place, value)]);
  return fieldRow(place, node, choiceControl(place, label, choices, read, edits));
}

function patternEdits(place, pattern) {
  const run = { ...place, path: place.path.slice(0, -1) };
  const keys = place.schema.$defs.LinkPattern["x-keys-by-pattern"];
  const changes = patternChanges(valueAt(run), pattern, keys, place.session.view);
  return changes.map(([key, value]) => setting(inside(run, key), value));
}

function pairControls(place, node, labels) {
  return node.items.map((item, index) => {
    const entry = inside(place, index);
    const edits = (value) => {
      const now = valueAt(place);
      if (!Array.isArray(now)) return [setting(place, [value, value])];
      const isEmptied = value === "" && !typedValue(String(now[1 - index] ?? ""));
      return [isEmptied ? setting(place, null) : setting(entry, value)];
    };
    return textControl(entry, described(place.schema, item), labels[index], edits);
  });
}

function pairField(place, node, label) {
  const controls = pairControls(place, node, [`${label}, first`, `${label}, second`]);
  return fieldRow(place, { ...node.items[0], ...node }, controls);
}

function pointRows(place, node, label) {
  const points = valueAt(place);
  if (!Array.isArray(points)) return [];
  if (points.length > MOST_ROWS) return [tooMany(points, "points")];
  const isFixed = place.path.at(-1) === "parabola";
  const rows = points.map((_, index) => {
    const [point, name] = [inside(place, index), `${label} point ${index + 1}`];
    const controls = pairControls(point, node.items, [`${name}, station`, name]);
    const remove = !isFixed && points.length > 1 && removeButton(point, name);
    return fieldRow(point, {}, [...controls, remove], "station, value");
  });
  const add = () => [setting(place, valueAt(place).toSpliced(...spliceOf(valueAt(place))))];
  return [...rows, !isFixed && editButton(place, "Add a point", `Add a ${label} point`, add)];
}

function spliceOf(points) {
  const [index, point] = newPoint(points);
  return [index, 0, point];
}

function profileField(place, node, label) {
  const kindNow = () => {
    const now = valueAt(place);
    return (typeof now === "object" && PROFILE_KINDS.findLast((kind) => kind in now)) || "constant";
  };
  const edits = (kind) => {
    const name = place.path[0] === "beam" ? place.path.at(-1) : "bar";
    return [setting(place, profileAs(kind, valueAt(place), place.session.view, name))];
  };
  const choices = PROFILE_KINDS.map((kind) => [kind, kind]);
  const select = choiceControl(place, `${label}, shape`, choices, kindNow, edits, " shape");
  const [number, curve, file] = node.forms;
  const kind = kindNow();
  if (kind === "constant") {
    return fieldRow(place, node, [
      textControl(place, { ...number, kind: "number" }, label),
      select,
    ]);
  }
  const rows =
    kind === "file"
      ? tableFields(place, file)
      : pointRows(inside(place, kind), curve.properties[kind], label);
  return [fieldRow(place, node, select), el("div", { class: "nested" }, rows.flat())];
}

function materialField(place, node, label) {
  const read = () => (typeof valueAt(place) === "object" ? OWN_VALUES : (valueAt(place) ?? null));
  const isOwn = read() === OWN_VALUES;
  const names = new Set([...node.examples, ...(typeof read() === "string" ? [read()] : [])]);
  const choices = [
    [null, node.default ? `${node.default} (default)` : "the same"],
    ...[...names].map((name) => [name, name]),
    [OWN_VALUES, "own values"],
  ];
  const base = () => ({ base: valueAt(place) ?? node.default ?? node.examples[0] });
  const edits = (value) => [setting(place, value === OWN_VALUES ? base() : value)];
  return [
    fieldRow(place, node, choiceControl(place, label, choices, read, edits)),
    isOwn && el("div", { class: "nested" }, tableFields(place, node.table).flat()),
  ];
}

function tooMany(list, what) {
  const text = `${list.length} ${what}. Change them on the drawing, or under File.`;
  return el("p", { class: "quiet" }, text);
}

function listField(place, node, label) {
  const list = Array.isArray(valueAt(place)) ? valueAt(place) : [];
  const item = described(place.schema, node.items);
  const seed = () => seedFor(nameOf(place), place.session.view, valueAt(place));
  const add = () => [setting(inside(place, valueAt(place)?.length ?? 0), seed())];
  const single = item.name === "ListedLink" ? "Link" : label;
  const entry = (_, index) => {
    const [at, name] = [inside(place, index), `${single} ${index + 1}`];
    if (item.kind === "table") return card(at, name, tableFields(at, item), true);
    return fieldRow(at, item, [textControl(at, item, name), removeButton(at, name)], name);
  };
  const isLong = list.length > (item.name === "ListedLink" ? 3 : MOST_ROWS);
  const text = `Add: ${single.toLowerCase()}`;
  return el(
    "div",
    { class: "list", "data-for": keyText(place.path) },
    item.name === "ListedLink" && spacingField(place),
    isLong ? tooMany(list, label.toLowerCase()) : list.map(entry),
    editButton(place, text, text, add),
  );
}

function card(place, title, fields, isRemovable) {
  const heading = el("header", {}, el("h3", {}, title), isRemovable && removeButton(place, title));
  const attributes = { class: "card", role: "group", "aria-label": title };
  return el("div", { ...attributes, "data-for": keyText(place.path) }, heading, fields.flat());
}

function tableField(place, node, label) {
  const seed = () => seedFor(nameOf(place), place.session.view);
  if (valueAt(place) || !seed()) return card(place, label, tableFields(place, node), !!seed());
  const text = `Add: ${label.toLowerCase()}`;
  const add = editButton(place, text, text, () => [setting(place, seed())]);
  return el("div", { class: "list", "data-for": keyText(place.path) }, add);
}

/** The keys to show, and those to keep under "More". */
function sortedKeys(place, node) {
  const data = valueAt(place) ?? {};
  const all = Object.keys(node.properties).filter((key) => !UNSHOWN.includes(key));
  if (node.name === "LinkPattern") {
    const own = node["x-keys-by-pattern"][data.pattern]?.flat() ?? [];
    const fromFile = data.pattern === "list" && !data.at ? ["file", "sheet", "beam"] : [];
    const main = ["pattern", ...own, ...fromFile, "layers", "corner_radius", "mirror"];
    return [[...new Set([...main, ...all.filter((key) => key in data)])], []];
  }
  const main = MAIN_KEYS[node.name] ?? all;
  return [main, all.filter((key) => !main.includes(key))];
}

export function tableFields(place, node) {
  const fields = (keys) => keys.map((key) => field(inside(place, key), node.properties[key]));
  const [main, more] = sortedKeys(place, node);
  if (!more.length) return fields(main);
  const given = more.filter((key) => valueAt(inside(place, key)) !== undefined).length;
  const key = `${keyText(place.path)} more`;
  const summary = el("summary", { "data-key": key }, "More");
  return [...fields(main), el("details", { open: given > 0 }, summary, fields(more).flat())];
}

const FIELDS = {
  choice: choiceField,
  pair: pairField,
  profile: profileField,
  material: materialField,
  list: listField,
  table: tableField,
};

/** `place` is { session, schema, paper, path }. Returns a node, or a list of them. */
export function field(place, schemaNode) {
  const node = described(place.schema, schemaNode);
  const label = labelOf(place.path);
  const special = FIELDS[node.kind]?.(place, node, label);
  return special ?? fieldRow(place, node, textControl(place, node, label));
}
