// Whether `errors` is Active Model's.
import type { CallNode, Node } from "../../ruby/node.js";
import { callTaking, isCall, isOnSelf, literalName, optionOf } from "../../ruby/syntax.js";
import { callsNamed, closest, gateOf, statementsOf, textOf } from "../../ruby/traversal.js";
import type { App } from "../app.js";
import type { Owner } from "../classes/owners.js";
import { isFalsy, optionsOf } from "../types/type.js";
import type { Match } from "./callers.js";
import { ownMethodFor, receiverTypesOf } from "./framework-calls.js";
import { isRecord } from "./value-kinds.js";
import { ownerOfType } from "../types/dispatch.js";

const VALIDATING =
  /^(?:ActiveRecord::Base|ApplicationRecord|ActiveModel::(?:Model|API|Validations)|Mongoid::Document)$/;

/** Whether the app's own `errors` is made by `ActiveModel::Errors.new`, in the method or for its variable. */
function isActiveModels(definition: Node): boolean {
  const made = callsNamed(closest(definition, ["ClassNode", "ModuleNode"]) ?? definition, ["new"]);
  return made.some(
    (call) =>
      !!call.receiver &&
      /^(?:::)?ActiveModel::Errors$/.test(textOf(call.receiver)) &&
      (gateOf(call) === definition || /^@errors\b/.test(textOf(call.parent!))),
  );
}

/** The same method treats these `errors` in a way that a hash would not bear. */
const isUsedAsErrors = (errors: CallNode): boolean =>
  callsNamed(gateOf(errors), ["add", "full_messages", "added?", "messages", "details"]).some(
    ({ receiver }) => !!receiver && textOf(receiver) === textOf(errors),
  );

function validates(type: Owner, app: App): boolean {
  const hosts = app.hostsOf(type);
  if (hosts.length > 0) return hosts.every((host) => app.inherits(host, VALIDATING));
  return app.macrosOf(type.constant, "validate", "validates").length > 0;
}

/** `record` of the exception that `save!` raises. */
function isInvalidRecord(node: Node | null, app: App): boolean {
  const exception = isCall(node, "record", "model") && node.receiver ? app.typeOf(node.receiver) : undefined;
  return !!exception && /^Active(?:Record|Model)::/.test(exception.constant);
}

/** The app's own `errors` may make them, or hand on those of a record. */
function ofOwn(definition: Node, app: App): Match {
  if (isActiveModels(definition)) return "yes";
  const [only, more] = definition.type === "DefNode" ? statementsOf(definition.body) : [];
  if (!more && isCall(only, "errors") && !isOnSelf(only))
    return ownMethodFor(only, app)?.isCertain ? "maybe" : validationErrorsIn(only, app);
  const macro = isCall(definition) ? definition : callTaking(definition);
  if (!isCall(macro, "delegate")) return "no";
  const { definee } = app.contextAt(macro);
  const target = definee && optionsOf(app.typeOfReader(definee, literalName(optionOf(macro, "to")) ?? ""));
  const records = target?.filter((each) => !isFalsy(each));
  return records?.length && records.every((each) => validates(ownerOfType(each), app)) ? "yes" : "maybe";
}

/** For a call of `errors`, or anything else that is known to give them. */
export function validationErrorsIn(expression: Node | undefined, app: App): Match {
  if (!expression) return "no";
  if (!isCall(expression, "errors")) {
    const options = optionsOf(app.inferType(expression));
    return options?.length && options.every((each) => each.is === "instance" && each.name === "ActiveModel::Errors")
      ? "yes"
      : "no";
  }
  if (expression.arguments) return "no";
  const own = ownMethodFor(expression, app);
  if (own?.isCertain) return ofOwn(own.at, app);
  if (isUsedAsErrors(expression)) return "yes";
  const [type] = receiverTypesOf(expression, app);
  if (
    !type &&
    !isOnSelf(expression) &&
    (isRecord(expression.receiver!, app) || isInvalidRecord(expression.receiver, app))
  )
    return "yes";
  return type && validates(type, app) && (!own || !app.isMixin(type)) ? "yes" : "maybe";
}
