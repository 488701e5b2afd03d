import { type Node, constantName, defineCodemod, isCall, replace } from "../../src/codemod/index.js";
import { ownMethodFor, stubOf } from "../../src/project/calls/framework-calls.js";
import { type ConstantRead, callTaking } from "../../src/ruby/syntax.js";
import { enclosingGuards } from "../../src/ruby/guards.js";
import { closest, findAll, is, textOf } from "../../src/ruby/traversal.js";

const ASKS_FOR_KIND = ["is_a?", "kind_of?", "assert_kind_of", "be_a", "be_an", "be_kind_of", "be_a_kind_of", "kind_of"];

/** These hold for a subclass too, so they also mean the same on a Ruby that still has Fixnum. */
const isKindTest = (constant: Node): boolean =>
  isCall(callTaking(constant), ...ASKS_FOR_KIND) ||
  constant.parent?.type === "WhenNode" ||
  (isCall(constant.parent, "===") && constant.parent.receiver === constant);

/** Code that checks for the old name, or for Ruby's version, is meant for the Ruby that has it. */
const isForOldRuby = (node: Node): boolean =>
  !!closest(node, ["DefinedNode"]) ||
  [...enclosingGuards(node)].some(
    ({ test }) =>
      /RUBY_VERSION|respond_to\?/.test(textOf(test)) ||
      (findAll(test, ["DefinedNode"]).length > 0 && /Fixnum|Bignum/.test(textOf(test))),
  );

export default defineCodemod({
  name: "removed-ruby",
  summary: "Replace File.exists?, Fixnum, Bignum and BigDecimal.new",
  group: "rails-upgrade",
  mentions: /\b(?:(?:File|Dir|FileTest)\W+exists\?|Fixnum\b|Bignum\b|BigDecimal\W+new\b)/,
  visit({ file, project, report, locate }) {
    function checkConstant(constant: ConstantRead): void {
      const name = constantName(constant);
      if (
        (name !== "Fixnum" && name !== "Bignum") ||
        project.resolveConstant(constant) !== name ||
        isForOldRuby(constant)
      )
        return;
      if (is(constant.parent, ["ConstantPathNode", "ConstantPathWriteNode"])) return;
      const [reopened] = project.definitionsOf(name);
      // Rails 6 needs Ruby 2.5, where both names are Integer already.
      const isInteger = project.railsVersion(file).isAtLeast("6.0");
      const splitsIntegers =
        constant.parent?.type === "WhenNode" &&
        /Fixnum[^]*\bwhen\b[^]*Bignum|Bignum[^]*\bwhen\b[^]*Fixnum/.test(textOf(constant.parent.parent!));
      report({
        at: constant,
        message: `${name} is gone in Ruby 3.2; it is Integer since 2.4`,
        edits: [replace(constant.type === "ConstantPathNode" ? constant.nameLoc : constant, "Integer")],
        holdBack:
          (reopened && `the app defines or reopens ${name} at ${locate(reopened)}`) ||
          (splitsIntegers &&
            `the \`case\` at ${locate(constant.parent.parent!)} tells the two kinds of integer apart`) ||
          (!isKindTest(constant) &&
            !isInteger &&
            `before Ruby 2.4, the class at ${locate(constant)} is not Integer itself`),
      });
    }

    return {
      ConstantReadNode: checkConstant,
      ConstantPathNode: checkConstant,
      CallNode(call) {
        const receiver = constantName(call.receiver);
        const isExists = call.name === "exists?" && ["File", "Dir", "FileTest"].includes(receiver ?? "");
        const isDecimal = call.name === "new" && receiver === "BigDecimal" && !!call.arguments;
        if ((!isExists && !isDecimal) || project.resolveConstant(call.receiver!) !== receiver || isForOldRuby(call))
          return;
        const stub = stubOf(call, project);
        const own = ownMethodFor(call, project);
        report({
          at: call,
          message: isExists ? `${receiver}.exists? is gone in Ruby 3.2` : "BigDecimal.new is gone in Ruby 2.7",
          edits: [
            isExists
              ? replace(call.messageLoc!, "exist?")
              : replace({ start: call.start, end: call.messageLoc!.end }, "BigDecimal"),
          ],
          holdBack:
            (own?.isCertain && `the app defines its own \`${call.name}\` at ${locate(own.at)}`) ||
            (stub &&
              stub.file.text(stub.file.lineSpanAt(stub.start)).includes(receiver!) &&
              `a test stubs the old name at ${locate(stub)}`),
        });
      },
    };
  },
});
