import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** Imports point one way: a layer may not import those above it. */
const mayNotImport = (files, layers) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: layers.map((layer) => `**/${layer}/**`) }] },
});
const DRIVER = ["cli", "run", "output", "config", "files"];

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
  mayNotImport(["src/ruby/**"], [...DRIVER, "project", "codemod", "codemods"]),
  mayNotImport(["src/project/**"], [...DRIVER, "codemod", "codemods"]),
  mayNotImport(["codemods/**", "src/pattern/**"], DRIVER),
);
