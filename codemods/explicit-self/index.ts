import { defineCodemod, insertBefore } from "../../src/codemod/index.js";
import { type LocalWrite, localOf } from "../../src/ruby/locals.js";
import { doubtAbout, obstacleTo, useOfAssignment } from "./doubts.js";
import { type Slip, isPlainlyDeliberate, slipOf } from "./slips.js";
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
      if (context.project.corpus.shortcuts && isPlainlyDeliberate(write)) return;
      const local = localOf(write);
      const slip = local.writes[0] === write && slipOf(local);
      const attribute = slip && !local.writes.some(labelsArgument) && attributeHiddenBy(local, context.project);
      if (!attribute) return;

      const obstacle = obstacleTo(local, attribute, context);
      context.report({
        at: write,
        alsoAt: local.writes.slice(1),
        message: `\`${local.name}\` is ${attribute.writer.description}, but ${SYMPTOMS[slip]}`,
        edits: obstacle ? [] : local.writes.map((each) => insertBefore(each, "self.")),
        holdBack: obstacle ?? doubtAbout(local, attribute, context),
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
