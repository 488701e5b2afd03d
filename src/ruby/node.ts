import type { Node } from "./generated/nodes.js";
import type { SourceFile } from "./source-file.js";

export type * from "./generated/nodes.js";

/** A range of bytes in a file; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface NodeBase extends Span {
  readonly file: SourceFile;
  readonly parent: Node | undefined;
  /** The direct children, in Prism's field order. */
  readonly children: readonly Node[];
  /** @internal Position when children come before their parent, which is the order of evaluation. */
  readonly order: number;
  /** @internal */
  readonly flags: number;
}

export type NodeType = Node["type"];
export type NodeOf<Type extends NodeType> = Extract<Node, { type: Type }>;
