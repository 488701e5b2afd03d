// Splits `a_and_b` into the columns of the model that a finder is called on.
import { type Node, isCall, literalName, optionOf } from "../../src/api/index.js";
import { type App, type CallNode, Owner, callTaking, camelize } from "../../src/toolkit/index.js";

/** The model of every `has_many` with this name, if they agree. */
function modelOfCollection(name: string, app: App): string | undefined {
  const macros = app.nodesNamed(name).flatMap((node) => {
    const macro = callTaking(node);
    return isCall(macro, "has_many", "has_and_belongs_to_many") && macro.arguments!.arguments[0] === node
      ? [macro]
      : [];
  });
  const models = macros.map((macro) => {
    const className =
      literalName(optionOf(macro, "class_name")) ??
      camelize(app.singularize(literalName(optionOf(macro, "source")) ?? name));
    return app.resolvePathAt(className, macro);
  });
  return new Set(models).size === 1 ? models[0] : undefined;
}

/** The model behind `Order`, `self`, `user.orders` or `Order.recent`. */
export function modelQueriedBy(call: CallNode, app: App): Owner | undefined {
  for (let link: Node | null = call; isCall(link); link = link.receiver) {
    const collection = link === call ? undefined : modelOfCollection(link.name, app);
    const type = collection ? undefined : app.receiverTypeOf(link);
    const model = collection ? Owner.of(collection) : type?.instanceSide;
    if (model) return app.isModel(model) ? model : undefined;
  }
  return undefined;
}

/** Every way to read `a_and_b_and_c` as this many known columns. */
export function splits(text: string, count: number, isColumn: (name: string) => boolean): string[][] {
  if (count <= 1) return count === 1 && isColumn(text) ? [[text]] : [];
  return [...text.matchAll(/_and_/g)].flatMap(({ index }) => {
    const first = text.slice(0, index);
    return isColumn(first)
      ? splits(text.slice(index + "_and_".length), count - 1, isColumn).map((rest) => [first, ...rest])
      : [];
  });
}
