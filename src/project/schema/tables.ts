export interface Column {
  readonly name: string;
  /** As the schema spells it, in lower case: `string`, `timestamp`. Undefined where that is not known. */
  readonly type?: string;
  readonly isArray?: boolean;
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
}

/** Columns by name, for each table by name. */
export type Tables = Map<string, Map<string, Column>>;

export const plainColumn = (name: string): Column => ({ name, isNullable: true, hasDefault: false });

/** `public.orders` is the table that a model knows as `orders`. */
export const withoutDefaultSchema = (name: string): string => name.replace(/^(?:public|main|dbo)\./, "");

export function rename<Value>(
  map: Map<string, Value> | undefined,
  from: string,
  to: string,
  change = (value: Value): Value => value,
): void {
  const value = map?.get(from);
  if (!map || value === undefined) return;
  map.delete(from);
  map.set(to, change(value));
}
