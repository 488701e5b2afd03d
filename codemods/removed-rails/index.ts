import { type CodemodContext, type Node, closest, defineCodemod, isCall } from "../../src/api/index.js";
import { CALL_UPDATES, compatibilityCheckOf, once, reasonUnlessNo, stubOf } from "../../src/toolkit/index.js";
import { NAMES_RAILS, reportInternals } from "./internals.js";
import type { Row, Verdict } from "./row.js";
import { ROWS } from "./rows/index.js";

const anyWord = once(() => new RegExp(`(?:\\b|_)(?:${[...new Set(ROWS.flatMap(({ words }) => words))].join("|")})\\b`));
const namesOfRows = once(() => new Set(ROWS.flatMap(({ names }) => names)));

/** A short name for the old form, for messages and the summary. */
function titleOf(node: Node): string {
  if (!isCall(node))
    return node.file
      .text(node)
      .split("\n")[0]!
      .replace(/ [|&+-]*= .*/, "");
  const receiver = node.receiver && /[\w:]+$/.exec(node.file.text(node.receiver))?.[0];
  const isTelling =
    receiver &&
    /^(?:errors|messages|response|request|acti(?:ve|on)_\w+|[A-Z:].*::.*|URI|Benchmark|Migrator)$/.test(receiver);
  if (node.name.startsWith("[]")) return `${receiver ?? ""}[...]`;
  return `${isTelling ? `${receiver}.` : ""}${node.name.replace(/(?<=\w)=$/, "")}`;
}

function messageOf({ warns, gone, ruby, changesMeaning, becomes, what }: Row, title: string): string {
  const subject = what ?? `\`${title}\``;
  if (!warns) return `${subject} has a newer form`;
  if (ruby) return `${subject} is gone in Ruby ${ruby}`;
  const fate = !gone
    ? `has to change from Rails ${warns}`
    : changesMeaning
      ? `works differently in Rails ${gone}`
      : `is gone in this form in Rails ${gone}`;
  return `${subject} ${fate}${becomes === "" ? ", and the line can go" : ""}`;
}

function doubtAbout(
  node: Node,
  row: Row,
  { doubt, edits }: Verdict,
  { app, locate }: CodemodContext,
): string | undefined {
  const told = [doubt, row.decide].filter(Boolean).join("; ");
  if (told) return told;
  const check = reasonUnlessNo(compatibilityCheckOf(node, ...(isCall(node) ? [node.name] : [])), locate);
  if (check) return check;
  const isRenamed = isCall(node) && edits?.some(({ start }) => start === node.messageLoc?.start);
  const stub = isRenamed && row.names.length < 5 ? stubOf(node, app) : undefined;
  return stub && `a test stubs the old name at ${locate(stub)}`;
}

function applies({ since, warns, gone, changesMeaning }: Row, { app, file }: CodemodContext): boolean {
  const target = app.railsVersion(file);
  if (changesMeaning && !app.installedRails(file).isBelow(gone!)) return false;
  // A decision is asked for once Rails warns, and an edit is offered once Rails takes it.
  return since ? !target.isBelow(since) : !target.isBelow(warns!);
}

export default defineCodemod({
  name: "removed-rails",
  summary: "Replace the settings, methods and constants that Rails 6.0 to 8.1 removed",
  group: "rails-upgrade",
  inData: true,
  removal: { what: "" },
  mentions: (text) => NAMES_RAILS.test(text) || anyWord().test(text),
  visit: (context) => ({
    ProgramNode() {
      const { file, app, report } = context;
      const tree = file.tree!;
      if (NAMES_RAILS.test(file.raw)) reportInternals(context, (name) => namesOfRows().has(name));
      const allUpdates = once(() => tree.find(CALL_UPDATES));
      for (const row of ROWS) {
        if (!row.words.some((word) => file.raw.includes(word)) || !applies(row, context)) continue;
        const updates = allUpdates().filter(({ readName }) => row.names.includes(readName));
        for (const node of new Set([...row.names.flatMap((name) => tree.named(name)), ...updates])) {
          const verdict = closest(node, ["DefinedNode"]) ? undefined : row.judge(node, context);
          if (!verdict) continue;
          const title = row.what ?? titleOf(node);
          const { since, warns, gone, ruby } = row;
          const isKnown = !since || app.railsVersion(file).isAtLeast(since);
          report({
            at: verdict.at ?? node,
            message: messageOf(row, title),
            edits: isKnown ? verdict.edits : [],
            creates: isKnown ? verdict.creates : undefined,
            holdBack: isKnown
              ? doubtAbout(node, row, verdict, context)
              : `the new form needs Rails ${since}, and the app's version is not known; pass --rails-version`,
            removal: warns ? { what: title, since, warns, gone, ruby } : false,
          });
        }
      }
    },
  }),
});
