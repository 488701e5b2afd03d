export function getOrCreate<Key, Value>(
  map: { get(key: Key): Value | undefined; has(key: Key): boolean; set(key: Key, value: Value): unknown },
  key: Key,
  create: (key: Key) => Value,
): Value {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as Value;
  const value = create(key);
  map.set(key, value);
  return value;
}

const newList = <Item>(): Item[] => [];

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) getOrCreate(groups, keyOf(item), newList<Item>).push(item);
  return groups;
}

export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => getOrCreate(known, key, compute);
}

/** Remembers an answer for as long as its subject lives. */
export function memoizeWeakly<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => getOrCreate(known, key, compute);
}

export function once<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: compute() }).value;
}

/** The first answer that any item gives. */
export function firstOf<Item, Answer>(
  items: Iterable<Item>,
  ask: (item: Item) => Answer | undefined,
): Answer | undefined {
  for (const item of items) {
    const answer = ask(item);
    if (answer !== undefined) return answer;
  }
  return undefined;
}

/** Everything that can be reached from the starts, nearest first. Cycles and long chains are safe. */
export function reachable<Item>(starts: Iterable<Item>, next: (item: Item) => Iterable<Item>): Set<Item> {
  const seen = new Set(starts);
  for (const item of seen) for (const neighbour of next(item)) seen.add(neighbour);
  return seen;
}

/** How many leading items of a sorted list satisfy the test. */
export function countLeading<Item>(sorted: ArrayLike<Item>, test: (item: Item) => boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(sorted[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const isDefined = <Value>(value: Value | null | undefined): value is Value =>
  value !== undefined && value !== null;

/** A set of the words in a text, like Ruby's `%w[]`. */
export const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** A table whose rows each give several words the same value. */
export const tableOf = <Value>(rows: readonly (readonly [names: string, value: Value])[]): ReadonlyMap<string, Value> =>
  new Map(rows.flatMap(([names, value]) => [...words(names)].map((name) => [name, value] as const)));
