// The places of a rename in one file's Ruby, apart from those inside longer strings.
import { insertAfter } from "../../ruby/edits.js";
import type { AssocNode, CallNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { CALL_UPDATES, argumentsOf, callTaking, isCall } from "../../ruby/syntax.js";
import { callsNamed, is } from "../../ruby/traversal.js";
import { groupBy, isDefined } from "../../support/collections.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, type Spot, doubt, spotOf } from "../meaning.js";
import { selvesAt } from "../owners.js";
import { subjectOfMatcher } from "../sinks/tests.js";
import type { Name } from "../subject/names.js";
import { isBridge } from "../subject/subject.js";
import { isTakenByLocal, meaningOfCall, meaningOfDefinition } from "./calls.js";
import { meaningOfLiteral } from "./literals.js";

/** Gets the mentions that nothing ties to the subject, to be counted. */
export type OnUnlisted = (file: SourceFile, start: number) => void;

const isInBridge = (literal: Node, { from, to }: Name): boolean => isBridge(callTaking(literal), from, to);

function spotAt(node: Node, name: Name, judge: Judge, onUnlisted: OnUnlisted): Spot | undefined {
  const { file } = node;
  if (node.type === "DefNode") {
    const spot = spotOf(file, node.nameLoc, name, meaningOfDefinition(node, name, judge));
    return spot && { ...spot, defines: node };
  }
  if (is(node, ["CallNode", "CallTargetNode", ...CALL_UPDATES]))
    return spotOf(file, node.messageLoc ?? node, name, meaningOfCall(node, name, judge));
  if (!is(node, ["SymbolNode", "StringNode"]) || isInBridge(node, name)) return undefined;
  if (is(node.parent, ["InterpolatedStringNode", "InterpolatedSymbolNode", "InterpolatedRegularExpressionNode"]))
    return undefined;
  const meaning = meaningOfLiteral(node, name, judge);
  if (meaning.is === "lost") onUnlisted(file, node.start);
  const spot = spotOf(file, node.contentLoc, name, meaning);
  const macro = node.parent?.type === "AliasMethodNode" ? node.parent : callTaking(node);
  const defines = (owner: Parameters<Judge["app"]["ownMethods"]>[0]): boolean =>
    judge.app
      .ownMethods(owner, name.from)
      .some((member) => member.node === macro && !/^validates/.test((macro as CallNode).name ?? ""));
  return spot && macro && !spot.reason && [...name.holders].some(defines) ? { ...spot, defines: macro } : spot;
}

/** In `total:` one word is both the key and the value, and each may or may not change. */
function ofShorthand(pair: AssocNode, key: Spot | undefined, value: Spot | undefined): Spot[] {
  const { from, to } = (key ?? value)!.name!;
  const inner = pair.value.children[0]!;
  const renamedValue = isCall(inner) && isTakenByLocal(to, inner) ? `self.${to}` : to;
  const keyEdits = key?.edits.filter(({ end }) => end <= pair.key.end) ?? [];
  const keepingValue = key && { ...key, edits: [...keyEdits, insertAfter(pair.key, ` ${from}`)] };
  const keepingKey = value && { ...value, edits: [insertAfter(pair.key, ` ${renamedValue}`)] };
  if (!keepingValue || !keepingKey) return [keepingValue ?? keepingKey!];
  if (!key.reason && !value.reason)
    return [{ ...key, edits: renamedValue === to ? keyEdits : [...keyEdits, ...keepingKey.edits] }];
  return [keepingValue, keepingKey].map((spot) => (spot.reason ? { ...spot, edits: [] } : spot));
}

const shorthandOf = (node: Node): AssocNode | undefined => {
  const pair = node.parent?.type === "ImplicitNode" ? node.parent.parent : node.parent;
  return pair?.type === "AssocNode" && pair.value.type === "ImplicitNode" && pair.parent?.type !== "HashPatternNode"
    ? pair
    : undefined;
};

/** RSpec's `be_paid` asks `paid?`, and `have_items` asks `has_items?`. */
function ofPredicateMatchers(file: SourceFile, judge: Judge): Spot[] {
  return judge.names.all.flatMap((name) => {
    const matcherOf = (predicate: string): string =>
      predicate
        .slice(0, -1)
        .replace(/^(?!has_)/, "be_")
        .replace(/^has_/, "have_");
    if (!name.from.endsWith("?") || !file.raw.includes(matcherOf(name.from))) return [];
    const renamed = { ...name, from: matcherOf(name.from), to: matcherOf(name.to) };
    return file.tree!.named(renamed.from).flatMap((call) => {
      if (!isCall(call) || call.receiver) return [];
      const meaning = judge.sent(subjectOfMatcher(call, judge.app), name, "what is tested");
      const spot = spotOf(
        file,
        call.messageLoc!,
        renamed,
        name.to.endsWith("?") || meaning.is === "other"
          ? meaning
          : doubt("the new name is no predicate", { edits: [] }),
      );
      return spot ? { ...spot, name } : [];
    });
  });
}

/** An accessor's variable goes with it. */
function ofVariables(file: SourceFile, judge: Judge): Spot[] {
  const { app, subject, names } = judge;
  if (subject.kind !== "accessor") return [];
  const meaningAt = (node: Node): Meaning => {
    const call = callTaking(node);
    if (!is(node, ["SymbolNode", "StringNode"])) {
      const selves = selvesAt(node, app);
      const [meaning = OTHER] =
        selves?.map((self) => judge.sent([self], names.main, "`self`")).filter(({ is }) => is !== "other") ?? [];
      const isShared =
        !selves && subject.owners.some(({ constant }) => /(?:Controller|Mailer|Component|Test)$/.test(constant));
      return isShared ? doubt("it may be the accessor's variable") : meaning;
    }
    const isLookup =
      call && /^(?:remove_)?(?:instance|class)_variable/.test(call.name) && argumentsOf(call)[0] === node;
    const owner = isLookup ? app.receiverTypeOf(call) : undefined;
    return owner ? judge.sent([owner], names.main) : doubt("it may name the accessor's variable");
  };
  return ["@", "@@"].flatMap((sigil) =>
    file.tree!.named(sigil + subject.from).flatMap((node) => {
      const name = { ...names.main, from: sigil + subject.from, to: sigil + subject.to };
      const meaning = meaningAt(node);
      const spot = spotOf(file, node, name, meaning);
      return spot ? { ...spot, name: undefined } : [];
    }),
  );
}

/** `words` are the file's words that hold a part of the old name. */
export function spotsInNodes(
  file: SourceFile,
  words: ReadonlySet<string>,
  judge: Judge,
  onUnlisted: OnUnlisted,
): Spot[] {
  const tree = file.tree!;
  const names = [...words]
    .flatMap((word) => ["", "=", "?", "!"].map((end) => judge.names.get(word + end)))
    .filter(isDefined);
  const updates = tree.find(CALL_UPDATES);
  const found = names.flatMap((name) => {
    const nodes = new Set([...tree.named(name.from), ...updates.filter(({ readName }) => readName === name.from)]);
    return [...nodes].flatMap((node) => {
      const spot = spotAt(node, name, judge, onUnlisted);
      return spot ? [{ node, spot }] : [];
    });
  });
  const plain = [...groupBy(found, ({ node }) => shorthandOf(node))].flatMap(([pair, all]) => {
    if (!pair) return all.map(({ spot }) => spot);
    return ofShorthand(
      pair,
      all.find(({ node }) => node === pair.key)?.spot,
      all.find(({ node }) => node !== pair.key)?.spot,
    );
  });
  // `__method__` gives the new name.
  const renamed = plain.flatMap(({ defines }) =>
    defines?.type === "DefNode" ? callsNamed(defines, ["__method__"]) : [],
  );
  const ownNames = renamed.map((at) => ({
    file,
    at,
    message: "`__method__` gives the new name",
    edits: [],
    reason: "what is made of it may need the old one",
  }));
  return [...plain, ...ownNames, ...ofPredicateMatchers(file, judge), ...ofVariables(file, judge)];
}
