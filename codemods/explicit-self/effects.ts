// What code does besides giving a value.
import { type Node, findAll } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  type Owner,
  isAttributeWrite,
  isOnSelf,
  messageOfCall,
  reachable,
} from "../../src/toolkit/index.js";

export const SAVES = /^(?:save|update|update_attributes?|toggle(?=!))!?$/;
export const VALIDATES_OR_COMPARES =
  /^(?:(?:in)?valid\?|validate!?|changed\??|changes|changes_to_save|has_changes_to_save\?|will_save_change_to_\w+\?|\w+_changed\?)$/;

/** The verbs of methods that are called for what they do. */
const ACTS =
  /^(?:create|save|update|insert|upsert|destroy|delete|remove|add|push|pop|shift|touch|deliver|send|notify|publish|enqueue|perform|post|put|patch|run|execute|exec|system|spawn|write|puts|print|log|info|debug|warn|start|stop|call|process|import|sync|upload|login|sign)(?:_|$)|_or_create|!$/;

/** The calls on `self` in some code, and in the methods of the project that those run in turn. */
export function callsOnSelfFrom(code: readonly Node[], self: Owner, app: App): CallNode[] {
  const callsIn = (node: Node): CallNode[] => findAll(node, ["CallNode"]).filter(isOnSelf);
  const next = (call: CallNode): CallNode[] =>
    app.targetsOn(self, messageOfCall(call).name, false).callables.flatMap(callsIn);
  return [...reachable(code.flatMap(callsIn), next)];
}

/** A call by which an expression is of use even if its value is thrown away. */
export function actionIn(value: Node, self: Owner, app: App): Node | undefined {
  const acts = (call: CallNode): boolean =>
    call.name !== "!" && (ACTS.test(messageOfCall(call).name) || isAttributeWrite(call));
  return (
    findAll(value, ["YieldNode", "XStringNode", "InterpolatedXStringNode", "SuperNode", "ForwardingSuperNode"])[0] ??
    findAll(value, ["CallNode"]).find(
      (call) =>
        acts(call) || (isOnSelf(call) && callsOnSelfFrom([call], self, app).some(({ name }) => SAVES.test(name))),
    )
  );
}
