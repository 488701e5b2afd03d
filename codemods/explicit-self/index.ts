import { defineCodemod, insertBefore } from "../../src/api/index.js";
import { type LocalWrite, localOf } from "../../src/toolkit/index.js";
import { doubtAbout, obstacleTo, useOfAssignment } from "./doubts.js";
import { type Slip, couldTakeSelf, isPlainlyDeliberate, slipOf } from "./slips.js";
import { isNamedLikeAccessor, readOfUnsetAccessor } from "./unset-accessors.js";
import { attributeHiddenBy } from "./writers.js";

const SYMPTOMS: Record<Slip, string> = {
  "never read": "this assigns a local that is never read",
  "reads itself first": "this reads a new local, which is nil, in its place",
  "hides the attribute": "this local hides it from the lines below, even when the assignment does not run",
};

/** `paginate(limit = 10)` names an argument. */
const labelsArgument = (write: LocalWrite): boolean =>
  write.type === "LocalVariableWriteNode" && useOfAssignment(write).kind === "argument";

export default defineCodemod({
  name: "explicit-self",
  summary: "Add the forgotten self. to an assignment that was meant for a writer",
  templates: false,
  visit(context) {
    function check(write: LocalWrite): void {
      const { app, locate } = context;
      if (app.takesShortcuts && isPlainlyDeliberate(write) && !isNamedLikeAccessor(write)) return;
      const local = localOf(write);
      if (local.writes[0] !== write) return;
      const slip = slipOf(local);
      if (!(slip || isNamedLikeAccessor(write)) || !couldTakeSelf(local) || local.writes.some(labelsArgument)) return;
      const attribute = attributeHiddenBy(local, app);
      if (!attribute) return;
      const read = slip ? undefined : readOfUnsetAccessor(local, attribute, app);
      if (!slip && !read) return;

      const obstacle = obstacleTo(local, attribute, context);
      const doubt = read
        ? `the local is read too, but the accessor is read at ${locate(read)} and nothing is seen to set it`
        : (obstacle ?? doubtAbout(local, attribute, context));
      context.report({
        at: write,
        alsoAt: local.writes.slice(1),
        message: `\`${local.name}\` is ${attribute.writer.description}, but ${slip ? SYMPTOMS[slip] : "this assigns a local"}`,
        edits: obstacle ? [] : local.writes.map((each) => insertBefore(each, "self.")),
        holdBack: doubt,
      });
    }

    return {
      LocalVariableWriteNode: check,
      LocalVariableOrWriteNode: check,
      LocalVariableAndWriteNode: check,
      LocalVariableOperatorWriteNode: check,
      LocalVariableTargetNode: check,
    };
  },
});
