// The calls and definitions that spell a name.
import { type Sending } from "../owners.js";
import { replace } from "../../ruby/edits.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { accepts } from "../../ruby/parameters.js";
import { argumentsOf, isCall, isVariableCall } from "../../ruby/syntax.js";
import { BLOCKS, is, scopeOf, textOf } from "../../ruby/traversal.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, doubt, held, told } from "../meaning.js";
import type { Name } from "../subject/names.js";
import { factoryAround, madeBy } from "./factories.js";
import { meaningOfSending } from "./receivers.js";

/** Whether a bare name at a place would be read as a local. */
export function isTakenByLocal(name: string, place: Node): boolean {
  for (let scope = scopeOf(place); ; scope = scopeOf(scope)) {
    if (scope.locals.includes(name)) return true;
    if (!is(scope, BLOCKS)) return false;
  }
}

/** False where the arguments show that another method of the name is meant. */
function fits(call: CallNode, name: Name, { app, subject }: Judge): boolean {
  const methods = app.methodsNamed(name.from).filter((method) => name.holders.has(app.ownerOfMethod(method)!));
  if (methods.some((method) => accepts(method, argumentsOf(call)))) return true;
  if (name.from !== subject.from) return true;
  if (subject.kind === "method") return methods.length === 0;
  // Before Rails 5, `items(true)` reloaded.
  return !call.block && argumentsOf(call).every(({ type }) => subject.kind === "association" && type === "TrueNode");
}

function inFactory(call: CallNode, name: Name, judge: Judge): Meaning | undefined {
  const around = factoryAround(call);
  const isOnDefinition = !call.receiver || (!around?.isInValue && call.receiver.type === "LocalVariableReadNode");
  if (!around || !isOnDefinition) return undefined;
  if (around.isTransient && !around.isInValue) return OTHER;
  const isTransient = call.file.tree!.named(name.from).some((each) => {
    const other = isCall(each) ? factoryAround(each) : undefined;
    return other?.name === around.name && other.isTransient && !other.isInValue;
  });
  const meaning = judge.sent(madeBy(around.name, judge), name, "the factory's records");
  if (isTransient) return held(meaning, "the factory has a transient attribute of this name");
  if (around.isInValue) return fits(call, name, judge) ? meaning : OTHER;
  // A bare name is an association with the factory of that name, a sequence or a trait.
  if (call.arguments ?? call.block) return meaning;
  if (judge.subject.kind === "association")
    return told(meaning, { edits: [replace(call, `association :${name.to}, factory: :${name.from}`)] });
  return held(meaning, "it names a sequence or a trait as well", {
    edits: [replace(call, `${name.to} { generate(:${name.from}) }`)],
  });
}

export function meaningOfCall(call: Sending, name: Name, judge: Judge): Meaning {
  const ofFactory = isCall(call) ? inFactory(call, name, judge) : undefined;
  const meaning = ofFactory ?? (isCall(call) && !fits(call, name, judge) ? OTHER : meaningOfSending(call, name, judge));
  if (!isCall(call) || (meaning.is !== "it" && meaning.is !== "doubt") || meaning.edits) return meaning;
  const selected = new RegExp(`\\bAS\\s+${name.from.replace(/\W/g, "")}\\b`);
  if (judge.subject.kind === "column" && isCall(call.receiver) && selected.test(textOf(call.receiver)))
    return held(meaning, "the query selects a column of its own under this name");
  const isCaptured = isVariableCall(call) && isTakenByLocal(name.to, call);
  return isCaptured ? told(meaning, { edits: [replace(call.messageLoc!, `self.${name.to}`)] }) : meaning;
}

export function meaningOfDefinition(method: DefNode, name: Name, judge: Judge): Meaning {
  const { app } = judge;
  const owner = app.ownerOfMethod(method);
  if (owner && name.holders.has(owner)) return { is: "it" };
  if (!owner) {
    // `def order.total`, or a method of an anonymous class.
    const meaning = method.receiver
      ? meaningOfSending(method, name, judge)
      : judge.sent(undefined, name, "this method's object");
    return meaning.is === "it" && !method.receiver ? doubt("the class of this method's object is not known") : meaning;
  }
  const isAbove = [...app.descendantsOf(owner)].some((heir) => name.holders.has(heir));
  if (isAbove) return doubt(`${owner.constant} also serves classes that keep their \`${name.from}\``);
  const wraps = !app.isModel(owner) && judge.namesHolder(owner.constant) && /\bsuper\b/.test(method.file.text(method));
  const mayBeMixedIn =
    app.isUnplaced(owner) && !/Helper$/.test(owner.constant) && /\bsuper\b/.test(method.file.text(method));
  return wraps || mayBeMixedIn ? doubt("its `super` may reach what is renamed") : OTHER;
}
