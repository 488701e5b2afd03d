import { type Node, closest, defineCodemod } from "../../src/api/index.js";
import { CONSTANT_WRITES, isView, reasonUnlessNo } from "../../src/toolkit/index.js";
import { addingComment, hasMagicComment } from "./header.js";
import { carrierOf, literalsIn, thawing } from "./literals.js";

const HAS_COMMENT_ON_TOP = /^(?:#![^\n]*\n)?# frozen_string_literal: (?:true|false)\r?\n/;
const IS_TEXT = /(?:^|\/)(?:fixtures?|templates)\//;

const isTemplate = (path: string): boolean => isView(path) && !path.endsWith(".rb");

export default defineCodemod({
  name: "frozen-string-literals",
  summary: "Add `# frozen_string_literal: true`, and unfreeze the literals that are changed",
  group: "ruby-upgrade",
  riskFromOutside: "change a string that is frozen here",
  mentions: (text) => !HAS_COMMENT_ON_TOP.test(text),
  templates: false,
  visit: ({ file, app, report, locate }) => ({
    ProgramNode(program) {
      if (program.statements.body.length === 0 || hasMagicComment(file) || isTemplate(file.path)) return;
      const literals = literalsIn(file, !app.rubyVersion(file).isAtLeast("3.0"));
      const thawed = new Map<Node, string>();
      for (const literal of literals) {
        const carrier = carrierOf(literal);
        const why = thawed.has(carrier) ? undefined : reasonUnlessNo(app.needsThawing(literal), locate);
        if (why) thawed.set(carrier, `this string stays unfrozen: ${why}`);
      }
      report({
        at: file.lineSpanAt(0),
        message: "the file's string literals are not frozen",
        alsoAt: [...thawed.keys()],
        alsoSays: [...thawed.values()],
        edits: [addingComment(file), ...[...thawed.keys()].map(thawing)],
        alters: literals.filter((literal) => closest(literal, CONSTANT_WRITES)).map(carrierOf),
        holdBack: IS_TEXT.test(file.path) && "a fixture or a generator's template may be read as text",
      });
    },
  }),
});
