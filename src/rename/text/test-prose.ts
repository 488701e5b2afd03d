// The name in what a test says about itself: its description, and the message of an assertion.
import { isTestFile } from "../../project/layout.js";
import type { Node } from "../../ruby/node.js";
import { argumentsOf, callTaking } from "../../ruby/syntax.js";
import { tableOf } from "../../support/collections.js";
import type { Judge } from "../judge.js";
import { IT, type Meaning, OTHER } from "../meaning.js";
import { describedAt } from "../sinks/tests.js";
import type { Name } from "../subject/names.js";

/** Which argument is prose. */
const PROSE_AT = tableOf([
  ["describe context it specify test scenario should", 0],
  ["assert refute assert_not assert_nil assert_not_nil refute_nil assert_empty", 1],
  ["assert_equal assert_not_equal refute_equal assert_includes assert_match", 2],
]);

/** Undefined if a string is no such prose. A plain word is only taken for the name in the form `#total` or `.recent`. */
export function meaningInTestProse(string: Node, before: string, name: Name, judge: Judge): Meaning | undefined {
  const call = isTestFile(string.file.path) ? callTaking(string) : undefined;
  if (!call || call.receiver || argumentsOf(call)[PROSE_AT.get(call.name) ?? -1] !== string) return undefined;
  const sign = /(?<!\w)[#.]$/.exec(before)?.[0];
  if (!sign && !name.from.includes("_")) return OTHER;
  if (!sign && judge.isSole(name)) return IT;
  const described = describedAt(call, judge.app);
  const isOfClass = sign ? sign === "." : [...name.holders].every(({ isClassLevel }) => isClassLevel);
  const owners = described?.map((owner) => (isOfClass ? owner.singleton : owner));
  return owners && judge.sent(owners, name).is === "it" ? IT : OTHER;
}
