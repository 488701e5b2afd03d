import { constantName, defineCodemod, insertAfter } from "../../src/api/index.js";
import { compatibilityCheckOf, reasonUnlessNo } from "../../src/toolkit/index.js";

export default defineCodemod({
  name: "migration-version",
  summary: "Mark migrations from before Rails 5 as Migration[4.2]",
  group: "rails-upgrade",
  removal: { what: "a migration without a version", since: "5.0", warns: "5.0", gone: "5.1" },
  railsFrom: "5.0",
  mentions: /\bActiveRecord::Migration\b(?!\[)/,
  templates: false,
  visit: ({ report, locate }) => ({
    ClassNode(migration) {
      const { superclass } = migration;
      if (!superclass || constantName(superclass) !== "ActiveRecord::Migration") return;
      report({
        at: migration,
        message: "a migration has to name its Rails version from 5.1; `[4.2]` keeps what it did",
        edits: [insertAfter(superclass, "[4.2]")],
        holdBack: reasonUnlessNo(compatibilityCheckOf(migration), locate),
      });
    },
  }),
});
