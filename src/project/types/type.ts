// What an expression can be at run time. A wrong type is far worse than none, so "unknown" absorbs every other.

/** An instance of a class or of one that descends from it; `isExact` rules the descendants out. */
export interface InstanceType {
  readonly is: "instance";
  readonly name: string;
  readonly isExact?: boolean;
  /** @internal What a wrapper was made from, such as the query behind a Ransack search. */
  readonly holds?: Type;
}

/** A class or module itself. */
export interface ClassType {
  readonly is: "class";
  readonly name: string;
  readonly isExact?: boolean;
}

/** A query for a model's records, or an association's collection of them. */
export interface RelationType {
  readonly is: "relation";
  readonly model: string;
}

export interface ListType {
  readonly is: "list";
  readonly element: Type;
}

export interface HashType {
  readonly is: "hash";
  readonly key: Type;
  readonly value: Type;
}

/** What `form_with` and its kin yield. */
export interface FormType {
  readonly is: "form";
  readonly record: Type;
}

export type SingleType = InstanceType | ClassType | RelationType | ListType | HashType | FormType;

/** With no options, the expression gives no value: it raises, or is an element of an empty list. */
export interface OneOfType {
  readonly is: "oneOf";
  readonly options: readonly SingleType[];
}

export type Type = SingleType | OneOfType | { readonly is: "unknown" };

export const UNKNOWN: Type = { is: "unknown" };
export const NOTHING: Type = { is: "oneOf", options: [] };

export const instanceOf = (name: string, isExact = false): InstanceType => ({
  is: "instance",
  name,
  ...(isExact && { isExact }),
});
export const holding = (name: string, holds: Type): InstanceType => ({ is: "instance", name, holds });
export const classOf = (name: string, isExact = false): ClassType => ({
  is: "class",
  name,
  ...(isExact && { isExact }),
});
export const relationOf = (model: string): RelationType => ({ is: "relation", model });
export const listOf = (element: Type): ListType => ({ is: "list", element: shallow(element) });
export const hashOf = (key: Type, value: Type): HashType => ({ is: "hash", key: shallow(key), value: shallow(value) });

const MAX_NESTING = 3;

function depthOf(type: Type): number {
  if (type.is === "oneOf") return Math.max(0, ...type.options.map(depthOf));
  if (type.is === "list") return 1 + depthOf(type.element);
  return type.is === "hash" ? 1 + Math.max(depthOf(type.key), depthOf(type.value)) : 0;
}

/** Keeps types finite, as `list = [list]` in a loop would not. */
const shallow = (type: Type): Type => (depthOf(type) < MAX_NESTING ? type : UNKNOWN);

export const NIL = instanceOf("NilClass");
export const FALSE = instanceOf("FalseClass");
export const TRUE = instanceOf("TrueClass");
export const BOOLEAN: Type = { is: "oneOf", options: [TRUE, FALSE] };
export const STRING = instanceOf("String");
export const INTEGER = instanceOf("Integer");

/** More than this many options say nothing useful. */
const MAX_OPTIONS = 24;

/** Undefined if the type is not known. */
export const optionsOf = (type: Type): readonly SingleType[] | undefined =>
  type.is === "unknown" ? undefined : type.is === "oneOf" ? type.options : [type];

/** One type that covers both, where they are of one sort. */
function merged(left: SingleType, right: SingleType): SingleType | undefined {
  if (left.is === "list" && right.is === "list") return listOf(either(left.element, right.element));
  if (left.is === "hash" && right.is === "hash")
    return hashOf(either(left.key, right.key), either(left.value, right.value));
  if (left.is === "form" && right.is === "form") return { is: "form", record: either(left.record, right.record) };
  if (left.is === "relation" && right.is === "relation") return left.model === right.model ? left : undefined;
  if (!("name" in left) || !("name" in right) || left.is !== right.is || left.name !== right.name) return undefined;
  if (left.is === "instance" && right.is === "instance" && (left.holds ?? right.holds))
    return holding(left.name, either(left.holds ?? UNKNOWN, right.holds ?? UNKNOWN));
  return left.isExact && !right.isExact ? right : left;
}

/** The type of a value that comes from any of the items. It stops asking at the first that is not known. */
export function unionOf<Item>(items: Iterable<Item>, typeOf: (item: Item) => Type): Type {
  const options: SingleType[] = [];
  for (const item of items) {
    const added = optionsOf(typeOf(item));
    if (!added) return UNKNOWN;
    for (const option of added) {
      const index = options.findIndex((each) => merged(each, option));
      if (index < 0) options.push(option);
      else options[index] = merged(options[index]!, option)!;
    }
    if (options.length > MAX_OPTIONS) return UNKNOWN;
  }
  return options.length === 1 ? options[0]! : { is: "oneOf", options };
}

export const either = (...types: readonly Type[]): Type => unionOf(types, (type) => type);
export const orNil = (type: Type): Type => either(type, NIL);

/** Applies a rule to each option of a type. */
export function mapOptions(type: Type, rule: (option: SingleType) => Type): Type {
  const options = optionsOf(type);
  return options ? unionOf(options, rule) : UNKNOWN;
}

export const isExact = (option: SingleType | undefined): boolean => !!option && "isExact" in option && !!option.isExact;
export const isFalsy = (option: SingleType): boolean =>
  option.is === "instance" && (option.name === NIL.name || option.name === FALSE.name);
export const truthyPartOf = (type: Type): Type => mapOptions(type, (option) => (isFalsy(option) ? NOTHING : option));
export const isNothing = (type: Type): boolean => optionsOf(type)?.length === 0;

/** For two types whose options are in the same order. */
export function isSame(left: Type, right: Type): boolean {
  return left === right || (left.is === right.is && JSON.stringify(left) === JSON.stringify(right));
}

/** What iterating over a value gives. */
export const elementOf = (type: Type): Type =>
  mapOptions(type, (option) => {
    if (isFalsy(option)) return NOTHING;
    return option.is === "list" ? option.element : option.is === "relation" ? instanceOf(option.model) : UNKNOWN;
  });

/** The elements of `Array(value)` or `[*value]`. An object from outside the project may be a collection of its own. */
export const spreadOf = (type: Type, isSingle: (name: string) => boolean): Type =>
  mapOptions(type, (option) =>
    option.is === "instance" && !isFalsy(option) && isSingle(option.name) ? option : elementOf(option),
  );
