// A codemod with parts. `wrap :tags` becomes `wrap_done :tags`, together with an edit at each call of `tags`.
const insert = (offset, text) => ({ start: offset, end: offset, text });
const replace = ({ start, end }, text) => ({ start, end, text });

const EDITS = {
  wrap: (call) => [insert(call.start, "Array("), insert(call.end, ")")],
  guard: (call) => [insert(call.start, `self.${call.name} ||= []\n${call.file.indentationAt(call.start)}`)],
  swap: (call, text) => [replace(call, text)],
};

export default {
  name: "spread",
  summary: "Change a name's readers",
  templates: false,
  mentions: /\b(?:wrap|guard|swap)\b/,
  callNames: Object.keys(EDITS),
  visit: ({ app, report, commandWith }) => ({
    CallNode(call) {
      const [name, ...rest] = call.arguments.arguments.map(({ unescaped }) => unescaped);
      const readers = app.nodesNamed(name).filter(({ type }) => type === "CallNode");
      report({
        at: call,
        message: `${name} changes`,
        edits: rest.includes("stays") ? [] : [replace(call.messageLoc, `${call.name}_done`)],
        creates: rest.includes("creates") ? { path: "lib/new/helper.rb", text: "# helper\n" } : undefined,
        holdBack: rest.includes("held") && `run ${commandWith("--option", "env-fetch.mode=strict")}`,
        parts: readers.map((at) => ({
          file: at.file,
          at,
          message: `${name} is read`,
          edits: EDITS[call.name](at, rest[0]),
        })),
      });
    },
  }),
};
