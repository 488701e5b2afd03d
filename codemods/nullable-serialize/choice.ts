// The `attributes` option: a list such as `Order#coupons`.
import { isCall, literalName } from "../../src/api/index.js";
import { type App, Owner, type SerializeCall, readSerializeCall, unknownName } from "../../src/toolkit/index.js";

/** A model's name also chooses the attribute that it has from a concern or a superclass. */
function names(entry: string, { owner, attribute }: SerializeCall, app: App): boolean {
  const [model = "", name] = entry.replace(/^::/, "").split("#");
  return name === literalName(attribute) && app.ancestorsOf(Owner.of(model)).includes(owner);
}

export const isChosen = (serialize: SerializeCall, entries: readonly string[], app: App): boolean =>
  entries.length === 0 || entries.some((entry) => names(entry, serialize, app));

export function checkChoice(entries: readonly string[], app: App): void {
  if (entries.length === 0) return;
  const calls = app.nodesNamed("serialize").flatMap((node) => (isCall(node) && readSerializeCall(node, app)) || []);
  const stray = entries.find((entry) => !calls.some((serialize) => names(entry, serialize, app)));
  const known = calls.map(({ owner, attribute }) => `${owner.constant}#${literalName(attribute)}`);
  if (stray) throw unknownName("serialized attribute", stray, known, "nullable-serialize.attributes: ");
}
