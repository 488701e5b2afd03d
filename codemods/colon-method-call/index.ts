import { type Node, type NodeOf, type Span, defineCodemod, replace } from "../../src/api/index.js";
import { CALL_UPDATES, is } from "../../src/toolkit/index.js";

const JAVA_ROOTS = /^(?:::)?(?:Java|java|javax|javafx|org|com)(?:::|\.|$)/;

export default defineCodemod({
  name: "colon-method-call",
  summary: "Call methods with a dot, and keep :: for constants",
  group: "ruby-pitfalls",
  mentions: /::\s*[^A-Z]/,
  rubocop: "Style/ColonMethodCall",
  visit({ file, report }) {
    function check(node: Node, receiver: Node | null, operator: Span | null, name: string): void {
      // `Kernel::Integer("1")` reads like a constructor, and JRuby spells packages this way.
      if (
        !receiver ||
        !operator ||
        file.text(operator) !== "::" ||
        /^\p{Lu}/u.test(name) ||
        JAVA_ROOTS.test(file.text(receiver).slice(0, 10))
      )
        return;
      report({ at: node, message: `\`::${name}\` is a method, not a constant`, edits: [replace(operator, ".")] });
    }
    const checkCall = (call: NodeOf<"CallNode" | "CallTargetNode" | (typeof CALL_UPDATES)[number]>): void =>
      check(call, call.receiver, call.callOperatorLoc, is(call, CALL_UPDATES) ? call.readName : call.name);

    return {
      CallNode: checkCall,
      CallTargetNode: checkCall,
      CallOrWriteNode: checkCall,
      CallAndWriteNode: checkCall,
      CallOperatorWriteNode: checkCall,
      DefNode: (method) => check(method, method.receiver, method.operatorLoc, method.name),
    };
  },
});
