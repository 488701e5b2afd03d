import { type Edit, type Node, defineCodemod, insertAfter, insertBefore, textOf } from "../../src/api/index.js";
import {
  type ConstantWrite,
  type ValueKind,
  is,
  isPrimary,
  reasonUnlessNo,
  withoutFreeze,
} from "../../src/toolkit/index.js";
import { mayAssignMutable } from "./mentions.js";
import { isOpenToOthers } from "./open-constants.js";
import { defaultBlockOf, isEmpty, mutableKindOf } from "./values.js";

function freezing(value: Node): Edit[] {
  if (value.type === "ArrayNode" && !value.openingLoc)
    return [insertBefore(value, "["), insertAfter(value, "].freeze")];
  return isPrimary(value)
    ? [insertAfter(value, ".freeze")]
    : [insertBefore(value, "("), insertAfter(value, ").freeze")];
}

/** The elements and values inside a literal, at any depth. Words of `%w[]` have no place for a call. */
function nestedValuesOf(value: Node): Node[] {
  const node = withoutFreeze(value);
  if (!is(node, ["ArrayNode", "HashNode"]) || (node.openingLoc && node.file.raw[node.start] === "%")) return [];
  return node.elements
    .map((element) => (element.type === "AssocNode" ? element.value : element))
    .flatMap((inner) => [inner, ...nestedValuesOf(inner)]);
}

export default defineCodemod<{ deep: boolean }>({
  name: "freeze-constants",
  summary: "Freeze the mutable constants that nothing in the project changes",
  riskFromOutside: "change a constant that is frozen here",
  mentions: (text, { deep }) => mayAssignMutable(text, deep),
  templates: false,
  rubocop: "Style/MutableConstant",
  options: { deep: { default: false, description: "Also freeze the literals nested in a constant." } },
  visit({ file, app, options, report, locate }) {
    function reasonToStayOpen(write: ConstantWrite, value: Node, kind: ValueKind): string | undefined {
      const defaultBlock = kind === "hash" && defaultBlockOf(value, app);
      if (defaultBlock) return `its default block at ${locate(defaultBlock)} writes to it`;
      return (
        reasonUnlessNo(app.isChanged(value, kind), locate) ??
        reasonUnlessNo(isOpenToOthers(write, kind, app), locate) ??
        (isEmpty(value) ? `it is empty at ${locate(value)}, so it probably exists to be filled` : undefined)
      );
    }

    function check(write: ConstantWrite): void {
      if (write.parent?.type === "ShareableConstantNode") return;
      const name = is(write, ["ConstantWriteNode", "ConstantOrWriteNode"])
        ? file.text(write.nameLoc)
        : textOf(write.target);
      for (const value of [write.value, ...(options.deep ? nestedValuesOf(write.value) : [])]) {
        const kind = mutableKindOf(value, app);
        if (!kind) continue;
        const [at, message] =
          value === write.value ? [write, `${name} is mutable`] : [value, `this ${kind} inside ${name} is mutable`];
        report({ at, message, edits: freezing(value), holdBack: reasonToStayOpen(write, value, kind) });
      }
    }

    return {
      ConstantWriteNode: check,
      ConstantOrWriteNode: check,
      ConstantPathWriteNode: check,
      ConstantPathOrWriteNode: check,
    };
  },
});
