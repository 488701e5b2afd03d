// The ways in which tests put a stub on an object, and say what it returns.
import type { CallNode } from "../../ruby/node.js";
import { argumentsOf, isCall, isOnSelf, literalName } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";

const NAMES_THE_METHOD = words(
  "receive receive_message_chain stub stub_chain stubs expects should_receive stub_any_instance",
);

/** Take the values that a stub returns. */
export const RETURNS_FROM_STUB = words("and_return returns stub stub_any_instance");
/** Take a hash of methods and their results. */
export const STUBS_BY_KEY = words(
  "receive_messages double instance_double class_double spy stub stubs expects mock mock_model",
);

/** The method that a chain such as `receive(:name).with(1).and_return` stubs. */
export function stubbedNameOf(call: CallNode): string | undefined {
  // In `allow(x).to receive(:name) do ... end` the block is `to`'s.
  const [matcher] = call.name === "to" ? argumentsOf(call) : [];
  for (let link = matcher ?? call; isCall(link); link = link.receiver!) {
    if (NAMES_THE_METHOD.has(link.name)) return literalName(argumentsOf(link).at(link.name.endsWith("chain") ? -1 : 0));
  }
  return undefined;
}

/** The call that stubs a method of its argument, as `allow(x)` does, with that method's name if it can be told. */
export function stubOn(call: CallNode): { readonly name?: string } | undefined {
  if (!isOnSelf(call) || !isCall(call, "allow", "expect", "stub", "mock")) return undefined;
  const chain = isCall(call.parent) && call.parent.receiver === call ? call.parent : undefined;
  if (!chain) return undefined;
  if (!isCall(call, "allow", "expect")) return { name: chain.name };
  const receive =
    chain.arguments && findAll(chain.arguments, ["CallNode"]).find(({ name }) => name.startsWith("receive"));
  return receive && !receive.receiver ? { name: literalName(argumentsOf(receive)[0]) } : undefined;
}
