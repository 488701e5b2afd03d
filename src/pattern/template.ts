// A pattern or a replacement, parsed as Ruby.
import { toRawUtf8 } from "../ruby/encoding.js";
import type { Node, Span } from "../ruby/node.js";
import { SourceFile } from "../ruby/source-file.js";
import { UsageError } from "../support/errors.js";

export interface Variable {
  /** Undefined for `$_` and `$$$`, which match without capturing. */
  readonly name: string | undefined;
  readonly isList: boolean;
}

export interface Template {
  readonly file: SourceFile;
  readonly statements: readonly Node[];
  readonly variables: readonly (Variable & Span)[];
}

// Metavariables become plain names, which can stand for an expression, a method or a parameter.
const METAVARIABLE = /\$\$\$([A-Z_][A-Z\d_]*)?(?!\w)|\$([A-Z_][A-Z\d_]*)(?!\w)/g;
const PLACEHOLDER = /__mv(one|list)_([A-Z\d_]*)_mv/g;
const WHOLE_PLACEHOLDER = new RegExp(`^${PLACEHOLDER.source}$`);

const toVariable = (kind: string, name: string): Variable => ({
  name: name && !name.startsWith("_") ? name : undefined,
  isList: kind === "list",
});

export function variableNamed(text: string): Variable | undefined {
  const match = WHOLE_PLACEHOLDER.exec(text);
  return match ? toVariable(match[1]!, match[2]!) : undefined;
}

/** The metavariable that a node of a template is. */
export function variableOf(node: Node): Variable | undefined {
  const isName =
    /^(?:Call|LocalVariableRead|RequiredParameter|LocalVariableTarget)Node$/.test(node.type) &&
    node.children.length === 0;
  return isName ? variableNamed(node.file.text(node)) : undefined;
}

export function parseTemplate(text: string, role: string): Template {
  // In a hash, a list of pairs has to be spelled as a splat to parse.
  const spellings = [
    text,
    text.replace(
      /(?<=(?:^|[(,=>:[]\s*)\{(?:[^{}]*,)?\s*)\$\$\$(?=[A-Z\d_]*\s*[,}])|(?<=(?:\w:\s|=>)[^(){}[\]]*,\s*)\$\$\$/g,
      "**$&",
    ),
  ];
  const files = spellings.map((spelling) => {
    const ruby = spelling.replace(
      METAVARIABLE,
      (all, list: string | undefined, one: string | undefined) =>
        `__mv${all.startsWith("$$$") ? "list" : "one"}_${list ?? one ?? ""}_mv`,
    );
    return new SourceFile(role, toRawUtf8(ruby.trim()));
  });
  const file = files.find(({ tree }) => tree);
  if (!file) throw new UsageError(`the ${role} is not valid Ruby: ${files[0]!.failure!.failure}`);
  const variables = [...file.raw.matchAll(PLACEHOLDER)].map(({ 0: all, 1: kind, 2: name, index }) => {
    const variable = toVariable(kind!, name!);
    return {
      ...variable,
      start: variable.isList && file.raw.startsWith("**", index - 2) ? index - 2 : index,
      end: index + all.length,
    };
  });
  return { file, statements: file.tree!.root.statements.body, variables };
}
