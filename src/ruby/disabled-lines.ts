// The lines on which a file's directives switch one rule off.
import { type Directive, OUR_TOOL, directivesIn } from "./directives.js";
import { type Lines, statementBelow } from "./next-statement.js";
import type { SourceFile } from "./source-file.js";

export interface Rule {
  /** Its names in our own directives: a codemod's and its group's. */
  readonly names?: readonly string[];
  /** Its name in RuboCop's and Standard's. */
  readonly cop?: string;
}

/** `signed` takes the direction from each name: `-Cop` is off, and `+Cop` on. */
interface Action {
  readonly turns?: "off" | "on" | "signed";
  readonly scope: "onwards" | "statement" | "push" | "pop";
}

const OFF: Action = { turns: "off", scope: "onwards" };
const OFF_FOR_STATEMENT: Action = { turns: "off", scope: "statement" };

export const OUR_ACTIONS = new Map<string, Action>([
  ["disable", OFF],
  ["todo", OFF],
  ["enable", { turns: "on", scope: "onwards" }],
  ["disable-next", OFF_FOR_STATEMENT],
]);
const RUBOCOP_ACTIONS = new Map<string, Action>([
  ...OUR_ACTIONS,
  ["todo-next", OFF_FOR_STATEMENT],
  ["enable-next", { turns: "on", scope: "statement" }],
  ["next", { turns: "signed", scope: "statement" }],
  ["push", { turns: "signed", scope: "push" }],
  ["pop", { scope: "pop" }],
]);
const ACTIONS = new Map([
  [OUR_TOOL, OUR_ACTIONS],
  ["rubocop", RUBOCOP_ACTIONS],
  ["standard", RUBOCOP_ACTIONS],
]);

/** A made-up form such as `disable-next-line` still spares the code that it points at, and no more. */
function actionOf({ tool, action }: Directive): Action | undefined {
  const known = ACTIONS.get(tool);
  return known && (known.get(action) ?? (/^(?:disable|todo)-/.test(action) ? OFF_FOR_STATEMENT : undefined));
}

/** A cop goes by its full name, its last one, and its department's. */
const namesOfCop = (cop: string): string[] => [cop, cop.replace(/\/[^/]*$/, ""), ...cop.split("/")];

function directionOf({ tool, names }: Directive, { turns, scope }: Action, rule: Rule): "off" | "on" | undefined {
  const own = tool === OUR_TOOL ? rule.names : rule.cop && namesOfCop(rule.cop);
  if (!own) return undefined;
  if (turns !== "signed") {
    const isForAll = names.includes("all") || (tool === OUR_TOOL && names.length === 0);
    return isForAll || own.some((name) => names.includes(name)) ? turns : undefined;
  }
  // With both signs, `-` wins, except in a `push` that starts with one.
  const signs = scope === "statement" || names[0]?.startsWith("+") ? ["+", "-"] : ["-", "+"];
  const sign = signs.findLast((each) => own.some((name) => names.includes(each + name)));
  if (!sign) return undefined;
  return sign === "-" ? "off" : "on";
}

interface DisabledLines extends Lines {
  readonly by: Directive;
}

/** The ranges that one tool's directives make. */
class Ranges {
  readonly closed: DisabledLines[] = [];
  readonly #pushed: (Directive | undefined)[] = [];
  #open: { readonly by: Directive; readonly first: number } | undefined;

  open(by: Directive | undefined, first: number): void {
    this.#open ??= by && { by, first };
  }

  close(last: number): void {
    if (this.#open && last >= this.#open.first) this.closed.push({ ...this.#open, last });
    this.#open = undefined;
  }

  leaveOut({ first, last }: Lines): void {
    const by = this.#open?.by;
    this.close(first - 1);
    this.open(by, last + 1);
  }

  push(): void {
    this.#pushed.push(this.#open?.by);
  }

  pop(line: number): void {
    if (this.#pushed.length === 0) return;
    this.close(line - 1);
    this.open(this.#pushed.pop(), line);
  }
}

function disabledLines(file: SourceFile, rule: Rule): DisabledLines[] {
  // Apart, so that RuboCop's `pop` does not undo a directive of ours.
  const [ours, theirs] = [new Ranges(), new Ranges()];
  for (const directive of directivesIn(file)) {
    const action = actionOf(directive);
    if (!action) continue;
    const { line, isOnOwnLine } = directive;
    const ranges = directive.tool === OUR_TOOL ? ours : theirs;
    if (action.scope === "pop") ranges.pop(line);
    if (action.scope === "push") ranges.push();
    const direction = directionOf(directive, action, rule);
    if (!direction) continue;
    const isOff = direction === "off";
    if (action.scope === "push") {
      if (isOff) ranges.open(directive, line);
      else ranges.close(line);
    } else if (isOff && !isOnOwnLine) {
      ranges.closed.push({ by: directive, first: line, last: line });
    } else if (action.scope === "statement") {
      const statement = isOnOwnLine && statementBelow(directive);
      if (statement && isOff) ranges.closed.push({ by: directive, ...statement });
      else if (statement) ranges.leaveOut(statement);
    } else if (isOff) {
      ranges.close(line - 1);
      ranges.open(directive, line);
    } else if (isOnOwnLine || ranges === ours) {
      // RuboCop passes over an `enable` that follows code.
      for (const each of [ours, theirs]) each.close(line);
    }
  }
  for (const each of [ours, theirs]) each.close(Infinity);
  return [...ours.closed, ...theirs.closed];
}

/** Finds the directive that switches a rule off on the line of an offset, or on any line up to that of another. */
export function disablersOf(file: SourceFile, rule: Rule): (start: number, end?: number) => Directive | undefined {
  const ranges = disabledLines(file, rule);
  if (ranges.length === 0) return () => undefined;
  return (start, end = start) => {
    const [from, to] = [file.lineAt(start), file.lineAt(end)];
    return ranges.find(({ first, last }) => first <= to && last >= from)?.by;
  };
}
