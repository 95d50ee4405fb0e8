import { readdirSync, readFileSync } from "node:fs";

import js from "@eslint/js";
import globals from "globals";

const VIEWS = "winder/views";

/** A page's scripts are joined after the viewer's, so each sees the others' top-level names. */
function joinedScripts(folder) {
  const sources = [...new Set(["viewer", folder])].flatMap((each) =>
    readdirSync(`${VIEWS}/${each}`)
      .filter((name) => name.endsWith(".js"))
      .map((name) => readFileSync(`${VIEWS}/${each}/${name}`, "utf8")),
  );
  const declared = /^(?:async function|function|class|const|let) (\w+)|^const \[(.*)\] =/gm;
  const names = [...sources.join("\n").matchAll(declared)].flatMap(
    ([, one, many]) => one ?? many.split(", "),
  );
  return {
    files: [`${VIEWS}/${folder}/*.js`],
    languageOptions: {
      sourceType: "script",
      globals: Object.fromEntries(names.map((name) => [name, "writable"])),
    },
    rules: {
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { vars: "local", ignoreRestSiblings: true }],
    },
  };
}

export default [
  { ignores: [".venv/", "build/"] },
  js.configs.recommended,
  {
    files: [`${VIEWS}/**/*.js`],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "smart"],
      "max-lines": ["error", 300],
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must never become markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  ...["viewer", "preview", "console/page", "calibration/page"].map(joinedScripts),
];
