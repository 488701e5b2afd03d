import {
  type Node,
  type Project,
  argumentsOf,
  between,
  defineCodemod,
  isCall,
  literalName,
  replace,
  textOf,
} from "../../src/codemod/index.js";
import { isInController, ownMethodFor } from "../../src/project/calls/framework-calls.js";
import { CONSTANT_READS, CONSTANT_WRITES, isOnSelf, isSafeNavigation, withoutFreeze } from "../../src/ruby/syntax.js";
import { is } from "../../src/ruby/traversal.js";

const MAX_DEPTH = 8;

/** Whether a filter permits only scalars, for which `expect` and `permit` agree. */
function isScalar(filter: Node, project: Project, depth = 0): boolean {
  const node = withoutFreeze(filter);
  if (literalName(node) !== undefined) return true;
  const definitions = is(node, CONSTANT_READS) ? project.definitionsOf(project.resolveConstant(node) ?? "") : [];
  const parts = is(node, ["SplatNode", "ArrayNode"])
    ? node.children
    : definitions.flatMap((each) => (is(each, CONSTANT_WRITES) ? [each.value] : []));
  return depth < MAX_DEPTH && parts.length > 0 && parts.every((part) => isScalar(part, project, depth + 1));
}

export default defineCodemod({
  name: "params-expect",
  summary: "Replace params.require(:a).permit(:b) with params.expect",
  group: "rails-upgrade",
  railsFrom: "8.0",
  mentions: /\.\s*permit\b/,
  templates: false,
  visit: ({ file, project, report, locate }) => ({
    CallNode(permit) {
      const required = permit.name === "permit" ? permit.receiver : null;
      if (
        !isCall(required, "require") ||
        !isCall(required.receiver, "params") ||
        !isOnSelf(required.receiver) ||
        isSafeNavigation(permit)
      )
        return;
      const [[key, ...otherKeys], filters] = [argumentsOf(required), argumentsOf(permit)];
      const name = literalName(key);
      if (!key || name === undefined || otherKeys.length > 0 || !permit.arguments || !isInController(permit, project))
        return;

      const label = /^[A-Za-z_]\w*$/.test(name) ? `${name}:` : `${textOf(key)} =>`;
      const opening = { start: required.messageLoc!.start, end: permit.openingLoc?.end ?? permit.arguments.start };
      const [only] = filters;
      const isList = filters.length === 1 && (only!.type === "ArrayNode" || is(only, CONSTANT_READS));
      const own = ownMethodFor(required.receiver, project);
      const nested = filters.find((filter) => !isScalar(filter, project));
      const hasList = !isList && filters.some((filter) => filter.type === "ArrayNode" || is(filter, CONSTANT_READS));
      const hasComment = file.text(between(required, permit.messageLoc!)).includes("#");
      report({
        at: permit,
        message: "`params.expect` answers 400, where `require` and `permit` crash on a parameter of the wrong shape",
        edits: hasComment
          ? []
          : [
              replace(opening, `expect(${label} ${isList ? "" : "["}`),
              replace(permit.closingLoc ?? { start: permit.end, end: permit.end }, isList ? ")" : "])"),
            ],
        holdBack:
          (hasComment && `a comment at ${locate(permit)} stands between the calls`) ||
          (nested &&
            `the filter at ${locate(nested)} may be nested, and \`expect\` wants \`[[...]]\` for a list of hashes`) ||
          (hasList && `a list among the filters at ${locate(permit)} means a list of hashes to \`expect\``) ||
          (own?.isCertain && `the app defines its own \`params\` at ${locate(own.at)}`),
      });
    },
  }),
});
