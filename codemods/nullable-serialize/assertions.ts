// The assertions of tests that pass, or fail, for nil as for an empty value.
import { type Node, argumentsOf, isCall } from "../../src/api/index.js";
import { type CallNode, callTaking } from "../../src/toolkit/index.js";
import { type Value, isBlank, isFilledLiteral } from "./values.js";

export function isBlindAssertion(call: CallNode, ...values: Value[]): boolean {
  if (call.name === "assert_equal") return isFilledLiteral(argumentsOf(call)[0]);
  const expectation = call.name === "expect" && !call.receiver ? call.parent : undefined;
  if (!isCall(expectation, "to", "not_to", "to_not") || !values.every(isBlank)) return false;
  const [matcher] = argumentsOf(expectation);
  if (!isCall(matcher) || matcher.receiver) return false;
  if (isCall(matcher, "be_blank", "be_present")) return true;
  const [expected] = argumentsOf(matcher);
  if (isCall(matcher, "eq", "eql")) return isFilledLiteral(expected);
  // These fail for both. Negated, they pass for an empty value and raise for nil.
  if (expectation.name !== "to" || !expected || expected.type === "SplatNode") return false;
  return (
    isCall(matcher, "include", "contain_exactly") ||
    (isCall(matcher, "match_array", "match") && isFilledLiteral(expected))
  );
}

/** With a stand-in for nil, such an assertion could never fail. */
export function assertsNotNil(read: Node): boolean {
  const call = callTaking(read);
  if (isCall(call, "assert_not_nil", "refute_nil")) return argumentsOf(call)[0] === read;
  const expectation = isCall(call, "expect") ? call.parent : undefined;
  return isCall(expectation, "not_to", "to_not") && isCall(argumentsOf(expectation)[0], "be_nil");
}
