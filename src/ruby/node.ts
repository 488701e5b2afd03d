import type { Node } from "./generated/nodes.js";

export type * from "./generated/nodes.js";
export type { Span } from "./span.js";

export type NodeType = Node["type"];
export type NodeOf<Type extends NodeType> = Extract<Node, { type: Type }>;
