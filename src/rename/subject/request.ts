// The two words of the command.
import { words } from "../../support/collections.js";
import { UsageError } from "../../support/errors.js";

export interface Request {
  /** As it was given. */
  readonly target: string;
  /** A table, or the full name of a class or module. */
  readonly holder: string;
  readonly form: "table" | "instance" | "class";
  readonly from: string;
  readonly to: string;
}

const TARGET = /^(?:::)?([\w:.]+)([#.])([A-Za-z_]\w*[?!=]?)$/;
const KEYWORDS = words(`
  alias and begin break case class def defined? do else elsif end ensure false for if in module next nil not or redo rescue
  retry return self super then true undef unless until when while yield __method__`);

function faultOfNewName(from: string, to: string): string | undefined {
  if (!/^[a-z_]\w*[?!]?$/.test(to) || /^_\d?$/.test(to))
    return "a name starts with a small letter, and goes on with ASCII letters, digits and underscores";
  if (KEYWORDS.has(to)) return "it is a keyword of Ruby";
  return from === to ? "that is its name already" : undefined;
}

export const invalidName = (to: string, fault: string): UsageError =>
  new UsageError(`cannot rename to "${to}": ${fault}`);

export function readRequest(target: string, newName: string): Request {
  const [, holder, sign, name] = TARGET.exec(target) ?? [];
  const isClass = /^[A-Z]/.test(holder ?? "");
  if (!holder || !name || (sign === "#" && !isClass))
    throw new UsageError(`cannot read "${target}": write TABLE.COLUMN, 'Class#name' or Class.name, in ASCII`);
  // A writer is renamed with its reader.
  const [from, to] = [name.replace(/=$/, ""), name.endsWith("=") ? newName.replace(/=$/, "") : newName];
  const fault = faultOfNewName(from, to);
  if (fault) throw invalidName(newName, fault);
  return { target, holder, form: sign === "#" ? "instance" : isClass ? "class" : "table", from, to };
}
