import {
  type Node,
  type Project,
  argumentsOf,
  between,
  defineCodemod,
  insertAfter,
  isCall,
  replace,
} from "../../src/codemod/index.js";
import { ownMethodFor, receiverTypesOf } from "../../src/project/calls/framework-calls.js";
import { effectiveUseOf } from "../../src/project/calls/results.js";
import { onlyValueOf } from "../../src/ruby/locals.js";
import { CONSTANT_READS, CONSTANT_WRITES, SPLATS, STRINGS, withoutFreeze } from "../../src/ruby/syntax.js";
import { is } from "../../src/ruby/traversal.js";

const VALIDATING =
  /^(?:ActiveRecord::Base|ApplicationRecord|ActiveModel::(?:Model|API|Validations)|Mongoid::Document)$/;

/** `add` translates a symbol, where `<<` kept it as it was. */
function mayBeSymbol(message: Node, project: Project): boolean {
  const node = withoutFreeze(message);
  if (is(node, STRINGS)) return false;
  if (node.type === "CallNode")
    return !/^(?:t|l|_|translate|format|sprintf|join|to_s|to_sentence|message|humanize|capitalize|strip|[+%])$/.test(
      node.name,
    );
  const definition = is(node, CONSTANT_READS)
    ? project.definitionsOf(project.resolveConstant(node) ?? "")[0]
    : undefined;
  const value =
    node.type === "LocalVariableReadNode"
      ? onlyValueOf(node)
      : is(definition, CONSTANT_WRITES)
        ? definition.value
        : undefined;
  return !value || is(value, ["LocalVariableReadNode", ...CONSTANT_READS]) || mayBeSymbol(value, project);
}

export default defineCodemod({
  name: "errors-add",
  summary: "Add validation errors with errors.add",
  group: "rails-upgrade",
  mentions: /\berrors\s*\[/,
  visit: ({ project, report, locate }) => ({
    CallNode(append) {
      const lookup = append.name === "<<" && !append.callOperatorLoc ? append.receiver : null;
      if (!isCall(lookup, "[]") || !isCall(lookup.receiver, "errors") || lookup.callOperatorLoc) return;
      const [[attribute, ...others], [message]] = [argumentsOf(lookup), argumentsOf(append)];
      if (!attribute || !message || others.length > 0 || is(attribute, SPLATS)) return;
      const [type] = receiverTypesOf(lookup.receiver, project);
      const own = ownMethodFor(lookup.receiver, project);
      const isValidating =
        !!type && project.hierarchy.hostsOf(type).every((host) => project.hierarchy.inherits(host, VALIDATING));
      if (own?.isCertain && !own.at.file.raw.includes("ActiveModel::Errors")) return;

      const [self] = project.types.likelySelvesAt(append);
      const isInValidator = !type && !!self && project.hierarchy.inherits(self, /^ActiveModel::(?:Each)?Validator$/);
      const gap = between(attribute, message);
      report({
        at: append,
        message: "from Rails 7.0, `errors[...] <<` no longer adds an error",
        edits: [
          replace({ start: lookup.receiver.end, end: lookup.openingLoc!.end }, ".add("),
          append.file.text(gap).includes("\n")
            ? replace({ start: gap.start, end: append.messageLoc!.end }, ",")
            : replace(gap, ", "),
          insertAfter(message, ")"),
        ],
        holdBack:
          (own &&
            !own.isCertain &&
            !isInValidator &&
            `the receiver may have the app's own \`errors\`, from ${locate(own.at)}`) ||
          (type && !isValidating && !own?.isCertain && `${type} is not seen to be a model at ${locate(append)}`) ||
          (mayBeSymbol(message, project) &&
            `the message at ${locate(message)} may be a symbol or a list, which \`add\` treats differently`) ||
          (/^(?:receiver|argument|assigned|element)$/.test(effectiveUseOf(append).kind) &&
            `the list that \`<<\` gives is used at ${locate(append)}`),
      });
    },
  }),
});
