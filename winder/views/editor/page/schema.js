// Reading the files' JSON schemas, from which the forms are made.

const LABELS = {
  at: "Station",
  y: "Across (y)",
  id: "Name",
  dead: "Dead load",
  live: "Live load",
  deflection_limit: "Sag limit: span over",
  long_term_limit: "Long-term: span over",
  "bars.bottom": "Bottom bars",
  "bars.top": "Top bars",
  "loading.point": "Point load",
  "loading.points": "Equal point loads at",
  "loading.spread": "Part load",
  "links.at": "Listed links",
  links: "Run",
};

/** A node with its references followed, and its `kind`: which control suits it. */
export function described(root, node) {
  const follow = (each) => {
    const { $ref, ...own } = each;
    const name = $ref?.split("/").at(-1);
    return name ? { ...root.$defs[name], ...own, name } : each;
  };
  const plain = follow(node);
  const forms = plain.type ? [] : (plain.anyOf ?? []).map(follow);
  const table = forms.find((form) => form.type === "object");
  if (table?.name === "Curve") return { ...forms[0], ...plain, kind: "profile", forms };
  if (table && plain.examples) return { ...plain, kind: "material", table };
  const first = forms.length ? { ...forms[0], ...plain } : plain;
  return { ...first, kind: kindOf(first) };
}

function kindOf({ type, items, enum: choices }) {
  if (choices || type === "boolean") return "choice";
  if (type === "object") return "table";
  if (type === "array") return Array.isArray(items) ? "pair" : "list";
  return [type].flat().some((each) => each === "number" || each === "integer") ? "number" : "text";
}

/** As the server names a key in a fault. */
export function keyText(path) {
  const parts = path.map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${key}`));
  return parts.join("").slice(1);
}

export function labelOf(path) {
  const names = path.filter((key) => typeof key === "string");
  const last = names.at(-1);
  const words = last.charAt(0).toUpperCase() + last.slice(1).replaceAll("_", " ");
  return LABELS[names.join(".")] ?? LABELS[last] ?? words;
}

/** What was typed, as the file should have it. Text such as "8 in" is for the server to read. */
export function typedValue(text, kind = "number") {
  const trimmed = text.trim();
  if (!trimmed) return null;
  const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(trimmed);
  return kind === "number" && isNumber ? Number(trimmed) : trimmed;
}
