// Works out a `serialize` call's type and coder, and the edits that wrap them.
import {
  type Edit,
  type Node,
  argumentsOf,
  constantName,
  isCall,
  remove,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  type App,
  type AssocNode,
  type CallNode,
  type SerializeCall,
  isDefined,
  optionPair,
  roleOf,
} from "../../src/toolkit/index.js";
import { CODER } from "./coder-file.js";

export interface Typed {
  readonly type: Node;
  readonly coder?: Node;
  /** False for a positional class from a gem, which might be a coder. */
  readonly isTypeForSure: boolean;
}

const valueOf = (pair: AssocNode | undefined): Node | undefined =>
  pair?.value.type === "NilNode" ? undefined : pair?.value;

/** From Rails 7.1, a class that has no `load` is built with the type and decides about nil itself. */
const buildsOwnSerializer = (coder: Node, app: App): boolean =>
  constantName(coder) === CODER || roleOf(coder, app) === "type";

/** Undefined where the column loads nil already. Keywords count only if this Rails reads them. */
export function typeOfCall(call: CallNode, { positional }: SerializeCall, app: App): Typed | undefined {
  if (isCall(positional, "new") && constantName(positional.receiver) === CODER) return undefined;
  const readsKeywords = !app.railsVersion(call.file).isBelow("7.1");
  const role = positional && positional.type !== "NilNode" ? roleOf(positional, app) : undefined;
  const keyword = (key: string): Node | undefined => (readsKeywords ? valueOf(optionPair(call, key)) : undefined);
  const type = role === "type" || (role === "unknown" && !isCall(positional)) ? positional : keyword("type");
  const coder = role === "coder" ? positional : keyword("coder");
  if (!type || constantName(type) === "Object" || (coder && buildsOwnSerializer(coder, app))) return undefined;
  return { type, coder, isTypeForSure: role !== "unknown" };
}

/** An argument with the comma after it, and with its line if nothing else stands there. */
function removal(argument: Node): Edit {
  const { file } = argument;
  const after = /^\s*,[ \t]*(\r?\n[ \t]*)?/.exec(file.raw.slice(argument.end, argument.end + 400))![0];
  return remove({ start: argument.start, end: argument.end + after.length });
}

export function wrapPositional({ attribute }: SerializeCall, { type }: Typed, coderName: string): Edit[] {
  return [replace(type, `${coderName}.new(${textOf(attribute)}, ${textOf(type)})`)];
}

/** `type:` has to go: beside a coder, it makes Rails wrap that in one that is not nullable. */
export function wrapAsKeyword(
  call: CallNode,
  { attribute, positional }: SerializeCall,
  { type, coder }: Typed,
  coderName: string,
  app: App,
): Edit[] {
  const yaml = optionPair(call, "yaml");
  const isYaml = ["YAML", "ActiveRecord::Coders::YAMLColumn"].includes(constantName(coder) ?? "");
  const setsDefault = app.filesMentioning("default_column_serializer").length > 0;
  const format = coder
    ? !isYaml && textOf(coder)
    : setsDefault && `${call.receiver ? `${textOf(call.receiver)}.` : ""}default_column_serializer`;
  const given = [
    textOf(attribute),
    textOf(type),
    format && `coder: ${format}`,
    yaml && `yaml: ${yaml.value.type === "ImplicitNode" ? "yaml" : textOf(yaml.value)}`,
  ];
  const replaced = [positional, optionPair(call, "type"), optionPair(call, "coder"), yaml]
    .filter(isDefined)
    .sort((left, right) => left.start - right.start);
  const usesRockets = argumentsOf(call)
    .at(-1)!
    .children.some((pair) => pair.type === "AssocNode" && pair.operatorLoc);
  const wrapped = `${usesRockets ? ":coder =>" : "coder:"} ${coderName}.new(${given.filter(Boolean).join(", ")})`;
  return [...replaced.slice(0, -1).map(removal), replace(replaced.at(-1)!, wrapped)];
}
