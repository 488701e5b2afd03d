// The way from an expression's value down to a traced object. It is empty where the value is the object itself.
export type Path = readonly string[];

/** An element of a list or set. */
export const IN_LIST = "*";
/** A hash's value under a key that is not known. */
export const UNDER_ANY_KEY = "?";
export const AS_KEY = "!";
/** What a closure gives when it is called. */
export const IN_CLOSURE = "()";
/** Ends a path: the object is this value, or lies at any depth inside it. */
export const SOMEWHERE = "~";

export const underKey = (key: string | undefined): string => (key === undefined ? UNDER_ANY_KEY : `:${key}`);
export const atPosition = (index: number): string => `#${index}`;

export const keyOf = (step: string | undefined): string | undefined => (step?.[0] === ":" ? step.slice(1) : undefined);
export const positionOf = (step: string | undefined): number | undefined =>
  step?.[0] === "#" ? Number(step.slice(1)) : undefined;

export const isListStep = (step: string | undefined): boolean => step === IN_LIST || step?.[0] === "#";
export const isValueStep = (step: string | undefined): boolean => step === UNDER_ANY_KEY || step?.[0] === ":";

/** The path below a hash's value, if the value under this key can be the one that holds the object. */
export function pathUnder([step, ...rest]: Path, key: string | undefined): Path | undefined {
  if (step === SOMEWHERE) return [SOMEWHERE];
  return isValueStep(step) && (key === undefined || step === UNDER_ANY_KEY || step === underKey(key))
    ? rest
    : undefined;
}

/** A list that has a name can be reordered. */
export const withoutPosition = (path: Path): Path => (isListStep(path[0]) ? [IN_LIST, ...path.slice(1)] : path);

const MAX_STEPS = 4;

/** Keeps paths finite, as `list = [list]` in a loop would not, by saying less and never by dropping the object. */
export const bounded = (path: Path): Path =>
  path.length > MAX_STEPS + 1 ? [...path.slice(0, MAX_STEPS), SOMEWHERE] : path;

/** What a path that starts with `SOMEWHERE` can stand for. */
export const ONE_STEP_DOWN: readonly Path[] = [[], [IN_LIST, SOMEWHERE], [UNDER_ANY_KEY, SOMEWHERE]];
