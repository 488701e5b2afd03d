import { LAYOUT_ROWS } from "../generated/layouts.js";
import type { NodeType } from "../node.js";

/** How a field is stored in Prism's serialized output. */
export const enum Stored {
  Span,
  OptionalSpan,
  Name,
  Names,
  String,
  Integer,
  Double,
  Byte,
  Number,
  ListSize,
}

const STORED_BY_LABEL: Record<string, Stored> = {
  span: Stored.Span,
  "span?": Stored.OptionalSpan,
  name: Stored.Name,
  names: Stored.Names,
  string: Stored.String,
  integer: Stored.Integer,
  double: Stored.Double,
  byte: Stored.Byte,
  number: Stored.Number,
  list: Stored.ListSize,
};

export interface Layout {
  readonly id: number;
  readonly type: NodeType;
  /** Every field's name: those of the record first, then the single children. */
  readonly fields: readonly string[];
  readonly stored: readonly Stored[];
  /** Where each child, or list of children, goes in `fields`. */
  readonly childFields: readonly number[];
  readonly singleChildren: number;
  readonly hasLists: boolean;
  /** The field whose value is in the node table, or -1. */
  readonly nameField: number;
}

function toLayout([id, type, record, children]: (typeof LAYOUT_ROWS)[number]): Layout {
  const entries = record ? record.split(" ").map((entry) => entry.split(":")) : [];
  const storedNames = entries.map((entry) => entry[0]!);
  const childNames = children ? children.split(" ") : [];
  const singles = childNames.filter((name) => !storedNames.includes(name));
  const fields = [...storedNames, ...singles];
  const stored = entries.map((entry) => STORED_BY_LABEL[entry[1]!]!);
  return {
    id,
    type: type as NodeType,
    fields,
    stored,
    childFields: childNames.map((name) => fields.indexOf(name)),
    singleChildren: singles.length,
    hasLists: stored.includes(Stored.ListSize),
    nameField: fields[stored.indexOf(Stored.Name)] === "name" ? fields.indexOf("name") : -1,
  };
}

export const LAYOUTS: readonly Layout[] = LAYOUT_ROWS.map(toLayout);
export const LAYOUT_BY_TYPE: ReadonlyMap<string, Layout> = new Map(LAYOUTS.map((layout) => [layout.type, layout]));

/** Prism numbers its node types from 1, without gaps. */
export const layoutOf = (id: number): Layout => LAYOUTS[id - 1]!;
