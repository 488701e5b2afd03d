// The JSON schema of .rails-codemod.yml.
const listOf = (description) => ({ description, allOf: [{ $ref: "#/definitions/list" }] });
const SCOPE = { include: { $ref: "#/definitions/include" }, exclude: { $ref: "#/definitions/exclude" } };
const SWITCH = ["boolean", "object", "null"];

function optionSchema({ description, choices, default: value }) {
  if (Array.isArray(value)) return listOf(description);
  return { description, ...(choices ? { enum: choices } : { type: typeof value }), default: value };
}

function entrySchema(options = {}) {
  const own = Object.entries(options).map(([key, spec]) => [key, optionSchema(spec)]);
  return { type: SWITCH, additionalProperties: false, properties: { ...Object.fromEntries(own), ...SCOPE } };
}

export function configSchema(codemods) {
  const plain = { $ref: "#/definitions/plain" };
  const entries = [
    ...codemods.map(({ name, options }) => [name, options ? entrySchema(options) : plain]),
    ...codemods.flatMap(({ group }) => (group ? [[group, plain]] : [])),
  ];
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: ".rails-codemod.yml",
    type: ["object", "null"],
    additionalProperties: false,
    properties: {
      "rails-version": {
        description: "The app's Rails version, if it should not be detected.",
        anyOf: [{ type: "string", pattern: "^\\d+\\.\\d+(\\.\\w+)*$" }, { type: "number" }],
      },
      ...SCOPE,
      evidence: listOf("Folders with more code to read and never rewrite, such as plugins. Relative to this file."),
      load: listOf("Files with custom codemods, relative to this file."),
      codemods: {
        description: "By codemod or group: true, false, or options, which also turn it on.",
        type: ["object", "null"],
        properties: Object.fromEntries(entries),
        additionalProperties: {
          description: "A custom codemod, with its own options.",
          type: SWITCH,
          properties: SCOPE,
        },
      },
    },
    definitions: {
      list: { type: ["array", "string", "null"], items: { type: "string", minLength: 1 } },
      include: listOf("Globs of the only files that may be rewritten."),
      exclude: listOf("Globs of files that are never rewritten. They still count as evidence."),
      plain: entrySchema(),
    },
  };
}
