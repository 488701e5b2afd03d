import { constantName, defineCodemod, insertAfter } from "../../src/codemod/index.js";

export default defineCodemod({
  name: "migration-version",
  summary: "Mark migrations from before Rails 5 as Migration[4.2]",
  group: "rails-upgrade",
  railsFrom: "5.0",
  mentions: /\bActiveRecord::Migration\b(?!\[)/,
  templates: false,
  visit: ({ report }) => ({
    ClassNode({ superclass, start, end }) {
      if (!superclass || constantName(superclass) !== "ActiveRecord::Migration") return;
      report({
        at: { start, end },
        message: "a migration has to name its Rails version from 5.1; `[4.2]` keeps what it did",
        edits: [insertAfter(superclass, "[4.2]")],
      });
    },
  }),
});
