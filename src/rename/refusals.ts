// The renames that cannot be made, found before anything is edited.
import path from "node:path/posix";
import { isImplicitName } from "../project/calls/implicit-calls.js";
import type { Owner } from "../project/classes/owners.js";
import { KERNEL_METHODS } from "../project/classes/unseen-methods.js";
import { isMigration } from "../project/schema/schemas.js";
import { isPrivate } from "../project/classes/visibility.js";
import { covers } from "../ruby/span.js";
import { SUPERS, argumentsOf, isCall, isOnSelf, literalName, literalNames } from "../ruby/syntax.js";
import { findAll } from "../ruby/traversal.js";
import { firstOf } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import type { Judge } from "./judge.js";
import { MODEL_METHODS, OBJECT_METHODS, RECORD_METHODS } from "./known-methods.js";
import type { Spot } from "./meaning.js";
import { DELEGATES } from "./subject/names.js";
import { invalidName } from "./subject/request.js";
import { isBridge, mainDefinitionOf } from "./subject/subject.js";

/** Rails lets a column or a scope have these, though a class has them already. */
const MAY_BE_REPLACED = /^(?:display|method|name|id|to_param)$/;

function inheritedAs(owner: Owner, name: string, { app }: Judge): string | undefined {
  if (OBJECT_METHODS.has(name)) return "Ruby or Rails gives it to every object";
  if (!app.isModel(owner.instances)) return undefined;
  if (!(owner.isClassLevel ? MODEL_METHODS : RECORD_METHODS).has(name)) return undefined;
  return `Active Record gives it to every ${owner.isClassLevel ? "model or relation" : "record"}`;
}

function whyTaken(judge: Judge): string | undefined {
  const { app, names, subject, locate } = judge;
  const holders = [...names.main.holders];
  const builtIn = firstOf(holders, (owner) => inheritedAs(owner, subject.to, judge));
  if (builtIn && !(subject.kind === "column" && MAY_BE_REPLACED.test(subject.to))) return builtIn;
  if (subject.isUnderWay) return undefined;
  const defined = firstOf(names.all, ({ to, holders: all }) =>
    firstOf(all, (owner) => {
      const member = app.findMethod(owner, to);
      const place = member?.node ?? (member && mainDefinitionOf(owner, app));
      const isBack = isBridge(member?.node, to, subject.from)
        ? ", an alias from an earlier rename that has to go first"
        : "";
      return (
        place &&
        `\`${to}\` is ${member?.node?.type === "DefNode" ? `a method of ${member.owner.constant}` : member!.description} already (${locate(place)})${isBack}`
      );
    }),
  );
  if (defined) return defined;
  if (subject.table && app.tablesSeenFrom(subject.home.file).get(subject.table)?.has(subject.to))
    return `${subject.table} has that column already`;
  const isInHolder = (node: Parameters<typeof app.selfAt>[0]): boolean =>
    names.main.holders.has(app.selfAt(node)!) && !isMigration(node.file.path);
  const called = app.nodesNamed(subject.to).find((node) => isCall(node) && isOnSelf(node) && isInHolder(node));
  if (called)
    return `${KERNEL_METHODS.has(subject.to) ? "Ruby's" : "a method"} \`${subject.to}\` is called on the same object at ${locate(called)}`;
  const variable =
    subject.kind === "accessor"
      ? [`@${subject.to}`, `@@${subject.to}`].flatMap((each) => app.nodesNamed(each)).find(isInHolder)
      : undefined;
  return variable && `the accessor's variable would be the one at ${locate(variable)}`;
}

function templateOf(owner: Owner, name: string, { app }: Judge): string | undefined {
  const folder = path.join(
    mainDefinitionOf(owner, app).file.path.replace(/(?:controllers|mailers|models)\/.*$/, "views"),
    app.underscore(owner.constant).replace(/_controller$/, ""),
  );
  const template = app.namesInFolder(folder).find((each) => each.startsWith(`${name}.`));
  return template && path.join(folder, template);
}

/** Why code outside the project needs the old name. */
function whyNeeded(judge: Judge): string | undefined {
  const { app, subject, names, locate } = judge;
  const { from, kind, owners, home } = subject;
  if (kind !== "method" || subject.isUnderWay) return undefined;
  const [owner] = owners as [Owner];
  if (isImplicitName(from)) return "Ruby or Rails calls it by this name";
  const inherited = inheritedAs(owner, from, judge);
  if (inherited) return `it overrides a method from outside the project: ${inherited}`;
  const topmost = [...names.main.holders].flatMap((each) => app.declaredMethods(each, from).slice(-1));
  const overriding = topmost.find(
    ({ node, owner: holder }) => node?.type === "DefNode" && findAll(node, SUPERS).length > 0 && !app.isMixin(holder),
  );
  if (overriding) return `its \`super\` at ${locate(overriding.node!)} calls a method from outside the project`;
  const isAction = home.type === "DefNode" && !isPrivate(home) && app.inherits(owner, /(?:Controller|Mailer)\b/);
  if (!isAction) return undefined;
  const template = templateOf(owner, from, judge);
  const route = app
    .allFiles()
    .filter((file) => /(?:^|\/)config\/routes\b/.test(file.path))
    .flatMap(({ tree }) => tree?.find(["SymbolNode", "StringNode"]) ?? [])
    .find((node) => literalName(node)!.split("#").at(-1) === from);
  const isConventional = /^(?:index|show|new|create|edit|update|destroy)$/.test(from);
  const sign = template ?? (route && locate(route));
  return (sign ?? isConventional)
    ? `it is an action, and routes and templates go by its name${sign ? ` (${sign})` : ""}`
    : undefined;
}

export function refuseIfImpossible(judge: Judge): void {
  const { kind, to, label } = judge.subject;
  if (kind !== "method" && /[?!]$/.test(to))
    throw invalidName(to, `the name of ${kind === "column" ? "a" : "an"} ${kind} cannot end in ${to.at(-1)}`);
  if (/[?!]$/.test(to) && judge.app.declaredMethods(judge.subject.owners[0]!, `${judge.subject.from}=`).length > 0)
    throw invalidName(to, "it has a writer, whose name cannot end like that");
  const taken = whyTaken(judge);
  if (taken) throw invalidName(to, taken);
  const needed = whyNeeded(judge);
  if (needed) throw new UsageError(`cannot rename ${label}: ${needed}`);
}

/** Where a macro makes the name, the uses must not change while that macro stays as it is. */
export function refuseIfDefinitionStays(spots: readonly Spot[], { subject, locate }: Judge): void {
  const { home, kind, from, label, isUnderWay } = subject;
  if (kind === "column" || isUnderWay || !isCall(home)) return;
  const own = spots.filter(({ file, at }) => file === home.file && covers(home, at.start));
  // A definition that may not be edited has a refusal of its own.
  if (own.some(({ reason, isBarred, defines }) => !reason || (isBarred && defines))) return;
  const macro = `\`${home.name}\` at ${locate(home)}`;
  const isSpelled = literalNames(argumentsOf(home)).includes(from);
  const why = DELEGATES.test(home.name)
    ? `${macro} hands it on; rename what that calls${own[0] ? ` (${own[0].reason})` : ""}`
    : own[0]
      ? `the ${macro} that defines it is held: ${own[0].reason}`
      : isSpelled
        ? `what else ${macro} makes of it is not known`
        : `${macro} makes it of another name; rename that`;
  throw new UsageError(`cannot rename ${label}: ${why}`);
}
