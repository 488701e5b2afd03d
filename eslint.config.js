import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, top first. Each imports only from those after it. */
const LAYERS = [
  "cli",
  "server",
  "library",
  "output",
  "run",
  "config",
  "rename",
  "pattern",
  "toolkit",
  "api",
  "files",
  "project",
  "ruby",
  "support",
];
/** These take what they need from the caller, and never touch the disk. */
const WITHOUT_FILES = ["rename", "pattern", "toolkit", "api"];

const forbidImports = (files, ...patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } });

const layerRules = LAYERS.slice(1).map((layer, index) => {
  const above = LAYERS.slice(0, index + 1);
  if (above.includes("config")) above.push("codemods");
  if (WITHOUT_FILES.includes(layer)) above.push("files");
  return forbidImports([`src/${layer}/**`], {
    regex: `^(\\.\\./)+(${above.join("|")})/`,
    message: "Imports point one way; see docs/architecture.md.",
  });
});

export default defineConfig(
  { ignores: ["dist/", ".gems/", "fixtures/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts", "codemods/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      eqeqeq: "error",
    },
  },
  layerRules,
  // Each entry has the way from its files to the folder `codemods`.
  ...Object.entries({ "codemods/*/*": "\\.\\./", "codemods/*/*/**": "\\.\\./\\.\\./" }).map(([files, up]) =>
    forbidImports([files], {
      regex: `^(${up}(?!\\.\\./src/(api|toolkit)/index\\.js$)|node:(?!path))`,
      message: "A codemod imports src/api/index.js, src/toolkit/index.js and its own folder.",
    }),
  ),
  {
    files: ["codemods/**/*.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: 'Property[key.name="holdBack"] > LogicalExpression[operator="||"]',
          message: "Give the doubts a named function of early returns.",
        },
      ],
    },
  },
);
