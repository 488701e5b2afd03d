// From Rails 7.2, a model's `alias_attribute` takes attributes only.
import {
  type CodemodContext,
  type Node,
  argumentsOf,
  insertAfter,
  isCall,
  literalName,
  replace,
} from "../../src/api/index.js";
import { type App, type CallNode, type Owner, callTaking, standsAlone } from "../../src/toolkit/index.js";
import type { Verdict } from "./row.js";

const QUERIES = ["where", "not", "rewhere", "find_by", "find_by!", "exists?", "find_or_create_by"];

/** `alias_attribute` looked its target up at each call, and `alias_method` keeps the method of the moment. */
function redefinitionOf(call: CallNode, model: Owner, name: string, app: App): Node | undefined {
  const names = [name, `${name}=`];
  const own = [...app.relativesOf(model)].flatMap((owner) => names.flatMap((each) => app.ownMethods(owner, each)));
  const ancestors = new Set(app.ancestorsOf(model));
  const isLater = (node: Node): boolean => node.file === call.file && node.start > call.start;
  const override = own.find(({ owner, node }) => node && (isLater(node) || !ancestors.has(owner)))?.node;
  // A macro that names it, or one of the app's own, may define it anew.
  const mayDefine = (node: Node): boolean =>
    isCall(node) &&
    isLater(node) &&
    (app.methodsNamed(node.name).length > 0 ||
      (!/^(?:validate|alias_|scope|delegate)/.test(node.name) && literalName(argumentsOf(node)[0]) === name));
  return override ?? app.declarationsOf(model.constant).find(({ node }) => mayDefine(node))?.node;
}

/** A query took an association's alias for the association. */
const queryBy = (alias: string, app: App): Node | undefined =>
  app
    .nodesNamed(alias)
    .find(({ parent }) => parent?.type === "AssocNode" && isCall(callTaking(parent.parent!), ...QUERIES));

export function aliasingMethod(call: CallNode, { app, locate }: CodemodContext): Verdict | undefined {
  const [alias, original] = argumentsOf(call).map(literalName);
  const { definee } = app.contextAt(call);
  const hosts = definee ? app.hostsOf(definee) : [];
  const [model] = hosts;
  if (!model || !alias || !original || !hosts.every((host) => app.isModel(host))) return undefined;
  const member = app.findMethod(model, original);
  const isAssociation = member?.kind === "association";
  const mayBeAttribute = member?.kind === "attribute" || !app.tableOf(model) || app.columnOf(model, original);
  if (!isAssociation && mayBeAttribute) return undefined;

  const advice = `\`${original}\` is no attribute; define \`${alias}\` as a method that calls it`;
  if (!member?.node || model !== definee || !standsAlone(call)) return { doubt: advice };
  const redefinition = redefinitionOf(call, model, original, app);
  if (redefinition) return { doubt: `${advice}, since it may be defined after the alias, at ${locate(redefinition)}` };
  const query = queryBy(alias, app);
  const writer = app.findMethod(model, `${original}=`)
    ? `\n${call.file.indentationAt(call.start)}alias_method :${alias}=, :${original}=`
    : "";
  return {
    edits: [replace(call.messageLoc!, "alias_method"), insertAfter(call, writer)],
    doubt: query && `a query cannot use a method's alias, as the one at ${locate(query)} may`,
  };
}
