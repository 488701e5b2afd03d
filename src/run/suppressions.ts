import type { Codemod } from "../codemod/codemod.js";
import type { Problem } from "../files/workspace.js";
import type { SourceFile } from "../ruby/source-file.js";
import { countLeading } from "../support/collections.js";
import { unknownName } from "../support/errors.js";

interface Directive {
  readonly line: number;
  readonly isOff: boolean;
  readonly isOnOwnLine: boolean;
}

/** As it stands in a comment of Haml or Slim, which needs no `#`. */
const BARE_DIRECTIVE = /\b(rails-codemod|rubocop|standard)\s*:\s*(disable|todo|enable)\b((?:(?!\s--\s)[\w \t,/-])*)/g;
const DIRECTIVE = new RegExp(String.raw`#\s*${BARE_DIRECTIVE.source}`, "g");

function isNamed(codemod: Codemod, tool: string, names: readonly string[]): boolean {
  if (tool === "rails-codemod")
    return names.length === 0 || [codemod.name, codemod.group, "all"].some((name) => names.includes(name!));
  return (
    !!codemod.rubocop && [codemod.rubocop, ...codemod.rubocop.split("/"), "all"].some((name) => names.includes(name))
  );
}

function* directivesIn(file: SourceFile, codemod: Codemod): Generator<Directive> {
  // A template's comments are `<%# ... %>` tags, and YAML's own, which Prism never sees.
  const comments = file.language === "erb" ? [{ start: 0, end: file.raw.length }] : file.tree!.comments;
  const ofTemplate = new Set(file.tree!.template?.outline.comments);
  const ownLine = file.tree!.template ? /^\s*(?:-\s*)?$/ : /^\s*(?:<%-?\s*)?$/;
  for (const comment of [...comments, ...ofTemplate].sort((left, right) => left.start - right.start)) {
    const { start, end } = comment;
    for (const match of file.raw.slice(start, end).matchAll(ofTemplate.has(comment) ? BARE_DIRECTIVE : DIRECTIVE)) {
      const [, tool = "", action, list = ""] = match;
      const at = start + match.index;
      const before = file.raw.slice(file.lineSpanAt(at).start, file.language === "erb" ? at : start);
      const names = list.split(/[\s,]+/).filter((name) => /\w/.test(name));
      if (isNamed(codemod, tool, names))
        yield { line: file.lineAt(at), isOff: action !== "enable", isOnOwnLine: ownLine.test(before) };
    }
  }
}

/** Says whether a `disable` comment covers an offset, for one codemod. */
export function suppressionsOf(file: SourceFile, codemod: Codemod): (offset: number) => boolean {
  if (!/(?:rails-codemod|rubocop|standard)\s*:/.test(file.raw)) return () => false;
  const directives = [...directivesIn(file, codemod)];
  const singleLines = new Set(
    directives.filter(({ isOff, isOnOwnLine }) => isOff && !isOnOwnLine).map(({ line }) => line),
  );
  const switches = directives.filter(({ isOff, isOnOwnLine }) => isOnOwnLine || !isOff);
  return (offset) => {
    const line = file.lineAt(offset);
    return singleLines.has(line) || !!switches[countLeading(switches, (directive) => directive.line < line) - 1]?.isOff;
  };
}

/** The `rails-codemod:` comments of a file that name no known codemod or group. */
export function faultsInComments(file: SourceFile, knownNames: readonly string[]): Problem[] {
  if (!file.raw.includes("rails-codemod") || !file.tree) return [];
  return file.tree.comments.flatMap((comment) =>
    [...file.text(comment).matchAll(DIRECTIVE)]
      .flatMap(([, tool, , list = ""]) => (tool === "rails-codemod" ? list.split(/[\s,]+/) : []))
      .filter((name) => /\w/.test(name) && name !== "all" && !knownNames.includes(name))
      .map((name) => ({
        path: file.path,
        line: file.lineAt(comment.start),
        message: unknownName("codemod", name, knownNames).message,
        isError: false,
      })),
  );
}
