// The part that a method or block plays for its object, which tells whether it is there to set attributes.
import { argumentsOf, isCall, literalName, optionOf } from "../../src/api/index.js";
import {
  type App,
  BLOCKS,
  type Block,
  type Callback,
  type DefNode,
  type Scope,
  callbackGiven,
  callbackTaking,
  closureOf,
  effectiveUseOf,
  is,
  isOnSelf,
  isTestFile,
  isWriterName,
  literalNames,
} from "../../src/toolkit/index.js";
import { runningScopeOf } from "./path.js";

export type Role = "prepares" | "validates" | "follows a save" | "follows a destroy" | "other";

const MOMENTS: readonly (readonly [RegExp, Role])[] = [
  [/^after_destroy(?:_commit)?$/, "follows a destroy"],
  [/^after_(?:(?:save|create|update)(?:_commit)?|commit|rollback|touch)$/, "follows a save"],
  [/^validate(?:_on_\w+)?$/, "validates"],
  [/^(?:test|rescue_from|(?:before|around)_destroy)$/, "other"],
];
const INITIALIZERS = /^(?:initialize(?:_copy|_dup|_clone)?|setup)$/;
/** Before Rails 3, a method of such a name was the callback. */
const HOOK_METHODS =
  /^(?:(?:before|after)_(?:save|create|update|destroy|validation|initialize|find)|validate)(?:_on_(?:create|update))?$/;

const roleAt = (moment: string): Role => MOMENTS.find(([names]) => names.test(moment))?.[1] ?? "prepares";

const roleOfCallback = ({ macro, moment }: Callback): Role =>
  moment === "after_commit" && literalNames([optionOf(macro, "on")]).includes("destroy")
    ? "follows a destroy"
    : roleAt(moment);

function roleOfBlock(block: Block): Role {
  if (isCall(block.parent, "define_method"))
    return isWriterName(literalName(argumentsOf(block.parent)[0]) ?? "") ? "prepares" : "other";
  const closure = closureOf(block);
  const macro = closure ? undefined : callbackTaking(block);
  const callback = macro ? { macro, moment: macro.name } : closure && callbackGiven(closure);
  return callback ? roleOfCallback(callback) : "other";
}

/** The callbacks that name a method, in its class, the classes above and below, and their concerns. */
function callbacksNaming(method: DefNode, app: App): Callback[] {
  const owner = app.ownerOfMethod(method);
  const callbacks = app
    .nodesNamed(method.name)
    .flatMap((node) => (node.type === "SymbolNode" && callbackGiven(node)) || []);
  if (!owner || callbacks.length === 0) return [];
  return callbacks.filter(({ macro }) => {
    const declaring = macro.receiver ? app.ownerNamedBy(macro.receiver) : app.contextAt(macro).self;
    return !!declaring && app.relativesOf(owner).has(declaring.instances);
  });
}

function ownRolesOf(routine: Scope, app: App): Role[] {
  if (is(routine, BLOCKS)) return [roleOfBlock(routine)];
  if (routine.type !== "DefNode") return ["other"];
  if (isWriterName(routine.name) || INITIALIZERS.test(routine.name)) return ["prepares"];
  if (HOOK_METHODS.test(routine.name) && !routine.parameters) return [roleAt(routine.name)];
  return callbacksNaming(routine, app).map(roleOfCallback);
}

/** Every role that code is run in. A method with none of its own has those of the methods that call it as a step. */
export function rolesOf(start: Scope, app: App): Set<Role> {
  const roles = new Set<Role>();
  const routines = new Set([start]);
  for (const routine of routines) {
    const own = ownRolesOf(routine, app);
    own.forEach((role) => roles.add(role));
    if (own.length > 0 || routine.type !== "DefNode") continue;
    if (routine.name.endsWith("?")) roles.add("other");
    const calls = app
      .callersOf(routine)
      .filter(({ node }) => node.file.path === routine.file.path || !isTestFile(node.file.path));
    if (calls.length === 0) roles.add("other");
    for (const { node, isCertain } of calls) {
      const isStep = isCall(node) && isOnSelf(node) && /^(?:discarded|returned)$/.test(effectiveUseOf(node).kind);
      if (isCertain && isStep) routines.add(runningScopeOf(node));
      else roles.add("other");
    }
  }
  return roles.size > 0 ? roles : new Set(["other"]);
}
