// What a codemod is written with, built-in or not.
export type { Project } from "./project.js";
export type { Type } from "../project/types/type.js";
export { type Edit, between, insertAfter, insertBefore, remove, replace } from "../ruby/edits.js";
export type { Node, NodeOf, Span } from "../ruby/node.js";
export { argumentsOf, constantName, isCall, literalName, optionOf } from "../ruby/syntax.js";
export { closest, findAll, textOf } from "../ruby/traversal.js";
export { type Codemod, type CodemodContext, type Finding, defineCodemod } from "./codemod.js";
