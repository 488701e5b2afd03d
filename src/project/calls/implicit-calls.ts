import type { DefNode } from "../../ruby/node.js";
import { callTaking, isCall, isSend, literalName } from "../../ruby/syntax.js";
import { words } from "../../support/collections.js";
import type { App } from "../app.js";

/** Methods that Ruby, Rails or a gem calls on an object that it is given. Operators and writers count as well. */
export const IMPLICIT_METHODS = words(`
  initialize initialize_copy initialize_dup method_missing respond_to_missing? const_missing included extended prepended
  inherited call each hash eql? coerce inspect to_s to_str to_a to_ary to_h to_hash to_proc to_param to_json as_json
  serializable_hash to_liquid to_partial_path cache_key perform validate validate_each`);

export const isImplicitName = (name: string): boolean => IMPLICIT_METHODS.has(name) || /^\W|=$/.test(name);

/** Whether a method may be run with no call that spells its name: as a hook, or through a symbol that names it. */
export function isCalledImplicitly({ name }: DefNode, app: App): boolean {
  if (isImplicitName(name)) return true;
  return app.nodesNamed(name).some((node) => {
    if (literalName(node) === undefined || node.parent?.type === "BlockArgumentNode") return false;
    const call = callTaking(node);
    return !(isCall(call) && (isSend(call) || isCall(call, "private", "public", "protected", "module_function")));
  });
}
