// The methods of Ruby and gems that write into a string that they are given.
import type { CallNode, Node } from "../../ruby/node.js";
import { constantName } from "../../ruby/syntax.js";
import { callsNamed } from "../../ruby/traversal.js";
import type { Passing } from "./core-arguments.js";
import { BUFFER_OPTIONS, STRING_WRITERS } from "./outside-methods.js";
import { keyOf } from "./paths.js";
import { type Outcome, type Trace, labelOf, lost } from "./trace.js";

export const asBuffer = (trace: Trace, name: string, at: Node): Outcome =>
  lost(trace, `given to \`${name}\` as a buffer`, at).map((doubt) => ({ ...doubt, isSeen: true }));

export const writesInto = (constant: string, name: string, position: number): boolean =>
  STRING_WRITERS.some(([on, names, at]) => names.has(name) && (on === "any" || on.has(constant)) && at === position);

/** A scanner writes only by `<<` and `concat`. `string=` is a `StringIO`'s too. */
function mayBeAppendedTo(call: CallNode, name: string): boolean {
  const { file, parent } = call;
  if (name === "string=" && !/scanner/i.test(file.raw)) return true;
  const holder =
    name === "new" ? (parent!.type.endsWith("WriteNode") ? labelOf(parent!) : "") : labelOf(call.receiver ?? call);
  const appends = callsNamed(file.tree!.root, ["<<", "concat"]);
  return appends.some(
    ({ receiver }) => receiver === call || (!!receiver && [holder, "scanner"].includes(labelOf(receiver))),
  );
}

export function isBuffer({ call, name, given, argument }: Passing, { kind, path }: Trace): boolean {
  if (kind !== "string") return false;
  if (path.length > 0) return path.length === 1 && !!BUFFER_OPTIONS.get(keyOf(path[0]) ?? "")?.test(name);
  const receiver = constantName(call.receiver) ?? "";
  if (name === "string=" || (receiver === "StringScanner" && name === "new")) return mayBeAppendedTo(call, name);
  return writesInto(receiver, name, given.indexOf(argument));
}
