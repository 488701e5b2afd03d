// A pattern or a replacement, parsed as Ruby.
import { toRawUtf8 } from "../ruby/encoding.js";
import { SourceFile } from "../ruby/source-file.js";
import { UsageError } from "../support/errors.js";
import { type Term, listTerm, termOf } from "./term.js";

export interface Variable {
  /** Undefined for `$_` and `$$$`, which match without capturing. */
  readonly name: string | undefined;
  readonly isList: boolean;
}

export interface Template {
  readonly file: SourceFile;
  /** Its statements. */
  readonly body: Term;
  readonly variables: readonly Variable[];
}

// Metavariables become plain names, which can stand for an expression, a method or a parameter, or else constants.
const METAVARIABLE = /\$\$\$([A-Z_][A-Z\d_]*)?(?!\w)|\$([A-Z_][A-Z\d_]*)(?!\w)/g;
const PLACEHOLDER = /((?:__mv|Mv__)(?:one|list)_[A-Z\d_]*_mv)/;
/** In a hash, a list of pairs has to be spelled as a splat to parse. */
const LIST_OF_PAIRS =
  /(?<=(?:^|[(,=>:[]\s*)\{(?:[^{}]*,)?\s*)\$\$\$(?=[A-Z\d_]*\s*[,}])|(?<=(?:\w:\s|=>)[^(){}[\]]*,\s*)\$\$\$/g;

/** A name or a text of a template, cut at its metavariables. */
export function piecesOf(text: string): (string | Variable)[] {
  return text.split(PLACEHOLDER).flatMap((piece, index): (string | Variable)[] => {
    if (index % 2 === 0) return piece ? [piece] : [];
    const [, kind, name] = /^.{4}(one|list)_(.*)_mv$/.exec(piece)!;
    return [{ name: name && !name.startsWith("_") ? name : undefined, isList: kind === "list" }];
  });
}

/** The metavariable that a term of a template is, as a whole. */
export function variableOf(term: Term): Variable | undefined {
  if (term.kind === "AssocSplatNode") {
    const variable = variableOf(term.parts()[0]!);
    return variable?.isList ? variable : undefined;
  }
  if ((term.kind !== "CallNode" && term.kind !== "ConstantReadNode") || !term.span) return undefined;
  const [piece, ...others] = piecesOf(term.node.file.text(term.span));
  return typeof piece === "object" && others.length === 0 ? piece : undefined;
}

/** `A::$B` is a constant, unless it has arguments or either template calls it with a dot. */
function namesConstant(variable: string, before: string, after: string, bothTexts: string): boolean {
  if (/(?<![.:@])\b(?:class|module)\s+(?:\S*::)?$/.test(before)) return true;
  return before.endsWith("::") && !after.startsWith("(") && !new RegExp(`\\.\\s*[$]+${variable}\\b`).test(bothTexts);
}

export function parseTemplate(text: string, role: string, otherText: string): Template {
  const files = [text, text.replace(LIST_OF_PAIRS, "**$&")].map((spelling) => {
    const ruby = spelling.replace(
      METAVARIABLE,
      (all, list: string | undefined, one: string | undefined, at: number) => {
        const name = list ?? one ?? "";
        const isConstant = namesConstant(
          name,
          spelling.slice(0, at),
          spelling.slice(at + all.length),
          `${text} ${otherText}`,
        );
        return `${isConstant ? "Mv__" : "__mv"}${one ? "one" : "list"}_${name}_mv`;
      },
    );
    return new SourceFile(role, toRawUtf8(ruby.trim()));
  });
  const file = files.find(({ tree }) => tree);
  if (!file) throw new UsageError(`the ${role} is not valid Ruby: ${files[0]!.failure!.failure}`);
  const { root } = file.tree!;
  return {
    file,
    body: listTerm("statements", root, root.statements.body.map(termOf)),
    variables: piecesOf(file.raw).filter((piece) => typeof piece === "object"),
  };
}
