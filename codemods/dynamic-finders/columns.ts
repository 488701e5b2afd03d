// Splits `a_and_b` into the columns of the model that a finder is called on.
import { type Node, type Project, isCall, literalName, optionOf } from "../../src/codemod/index.js";
import { instanceSideOf } from "../../src/project/classes/owners.js";
import type { CallNode } from "../../src/ruby/node.js";
import { callTaking } from "../../src/ruby/syntax.js";
import { camelize } from "../../src/support/camelize.js";

/** The model of every `has_many` with this name, if they agree. */
function modelOfCollection(name: string, project: Project): string | undefined {
  const { definitions, constants } = project.hierarchy;
  const macros = project.nodesNamed(name).flatMap((node) => {
    const macro = callTaking(node);
    return isCall(macro, "has_many", "has_and_belongs_to_many") && macro.arguments!.arguments[0] === node
      ? [macro]
      : [];
  });
  const models = macros.map((macro) => {
    const className =
      literalName(optionOf(macro, "class_name")) ??
      camelize(project.inflector.singularize(literalName(optionOf(macro, "source")) ?? name));
    return constants.resolvePath(className, definitions.nestingOf(macro));
  });
  return new Set(models).size === 1 ? models[0] : undefined;
}

/** The model behind `Order`, `self`, `user.orders` or `Order.recent`. */
export function modelQueriedBy(call: CallNode, project: Project): string | undefined {
  for (let link: Node | null = call; isCall(link); link = link.receiver) {
    const collection = link === call ? undefined : modelOfCollection(link.name, project);
    const type = collection ? undefined : project.receiverTypeOf(link);
    const model = collection ?? (type && instanceSideOf(type));
    if (model) return project.models.isModel(model) ? model : undefined;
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
