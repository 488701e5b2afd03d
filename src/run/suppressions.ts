// What the comments in a file mean for a run.
import type { Codemod } from "../api/codemod.js";
import type { Problem } from "../files/workspace.js";
import { type Directive, OUR_TOOL, directivesIn } from "../ruby/directives.js";
import { OUR_ACTIONS, disablersOf } from "../ruby/disabled-lines.js";
import { statementBelow } from "../ruby/next-statement.js";
import type { SourceFile } from "../ruby/source-file.js";
import { isDefined } from "../support/collections.js";
import { unknownName } from "../support/errors.js";

/** Says whether a comment switches a codemod off at an offset, or on any line up to that of another. */
export function suppressionsOf(file: SourceFile, codemod: Codemod): (start: number, end?: number) => boolean {
  const disablerAt = disablersOf(file, {
    names: [codemod.name, codemod.group].filter(isDefined),
    cop: codemod.rubocop,
  });
  return (start, end) => !!disablerAt(start, end);
}

/** Names that a comment may use in any run, besides those of the codemods. */
const OTHER_NAMES = ["all", "rewrite", "rename", "upgrade"];

/** A reason may follow the names without its `--`. It starts at a plain word that no comma leads to. */
function unknownNamesIn({ list }: Directive, known: readonly string[]): string[] {
  const unknown: string[] = [];
  for (const [index, [, comma, word = ""]] of [...list.matchAll(/(,\s*)?([\w/-]+)/g)].entries()) {
    if (known.includes(word) || OTHER_NAMES.includes(word)) continue;
    if (!/\w/.test(word) || (index > 0 && !comma && !/\w[-_/]\w/.test(word))) break;
    unknown.push(word);
  }
  return unknown;
}

function faultsOf(directive: Directive, known: readonly string[]): string[] {
  const { tool, action, names } = directive;
  const isKnown = OUR_ACTIONS.has(action);
  const isProse = !isKnown && directive.hasSpaceAfterColon && names.length > 0 && !known.includes(names[0]!);
  if (isProse || !tool.includes("codemod")) return [];
  if (tool !== OUR_TOOL) return [unknownName("prefix", `${tool}:`, [`${OUR_TOOL}:`]).message];
  if (action.startsWith("disable-next-")) return [`unknown directive "${action}"; did you mean "disable-next"?`];
  if (!isKnown) return [unknownName("directive", action, [...OUR_ACTIONS.keys()]).message];
  if (action === "disable-next" && !(directive.isOnOwnLine && statementBelow(directive)))
    return ["disable-next belongs on a line of its own, right above a statement"];
  return unknownNamesIn(directive, known).map((name) => unknownName("codemod", name, known).message);
}

/** The `rails-codemod:` comments of a file that do not do what they seem to. */
export function faultsInComments(file: SourceFile, knownNames: readonly string[]): Problem[] {
  if (!file.bytes.includes("codemod")) return [];
  return directivesIn(file).flatMap((directive) =>
    faultsOf(directive, knownNames).map((fault) => ({
      path: file.path,
      line: directive.line,
      message: `in a comment: ${fault}`,
      isError: false,
      isWarning: true,
    })),
  );
}
