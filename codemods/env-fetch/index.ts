import { type Edit, type Node, closest, defineCodemod, literalName, textOf } from "../../src/api/index.js";
import { type CallNode, finalUseOf, reasonUnlessNo } from "../../src/toolkit/index.js";
import { bareFetch, fallbackOf, fetchOrNil, fetchWithDefault } from "./forms.js";
import { crashesOnNil, dealsWithNil, keyOfRead } from "./reads.js";
import { stubNoticing } from "./stub-effects.js";

interface Form {
  readonly edits: Edit[];
  readonly effect: string;
  readonly hasDefault?: boolean;
}

export default defineCodemod<{ mode: string; allow: readonly string[] }>({
  name: "env-fetch",
  summary: "Read environment variables with ENV.fetch",
  mentions: /\bENV\s*\[/,
  callNames: ["[]"],
  rubocop: "Style/FetchEnvVar",
  options: {
    mode: {
      default: "safe",
      choices: ["safe", "all", "strict"],
      description: "`all` also rewrites the reads that deal with nil; `strict` makes a missing variable raise.",
    },
    allow: { default: [], description: "Variables whose reads are left alone." },
  },
  visit({ app, options: { mode, allow }, report, locate }) {
    function formOf(read: CallNode, key: Node): Form | undefined {
      const withNil = { edits: fetchOrNil(read, key), effect: "can be nil; `fetch` says so" };
      if (dealsWithNil(read, key)) return mode === "all" ? withNil : undefined;
      const fallback = fallbackOf(read);
      if (fallback) {
        const edits = fetchWithDefault(read, key, fallback);
        return edits ? { edits, effect: "has a default, which `fetch` takes", hasDefault: true } : withNil;
      }
      if (crashesOnNil(read, app))
        return { edits: bareFetch(read), effect: "crashes here when it is unset; `fetch` names it in the error" };
      // In `(ENV["X"]) || y` the default is out of the call's reach, but it is still a default.
      return mode === "strict" && finalUseOf(read).use.kind !== "tested"
        ? { edits: bareFetch(read), effect: "will raise when it is unset" }
        : withNil;
    }

    return {
      CallNode(read) {
        const key = keyOfRead(read, app);
        if (!key || allow.includes(literalName(key) ?? "") || closest(read, ["DefinedNode"])) return;
        const form = formOf(read, key);
        if (!form) return;
        report({
          at: read,
          message: `ENV[${textOf(key)}] ${form.effect}`,
          edits: form.edits,
          holdBack: reasonUnlessNo(stubNoticing(key, form.hasDefault ?? false, app), locate),
        });
      },
    };
  },
});
