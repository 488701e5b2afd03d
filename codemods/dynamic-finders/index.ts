import {
  type CodemodContext,
  type Edit,
  argumentsOf,
  between,
  defineCodemod,
  insertAfter,
  insertBefore,
  isCall,
  replace,
} from "../../src/api/index.js";
import {
  type CallNode,
  HASHES,
  type Owner,
  SPLATS,
  compatibilityCheckOf,
  is,
  isCommandCall,
  isSafeNavigation,
  isScalar,
  ownMethodFor,
  reasonUnlessNo,
  stubOf,
} from "../../src/toolkit/index.js";
import { modelQueriedBy, splits } from "./columns.js";

const FINDER = /^(find_all|find_last|find_or_create|find_or_initialize|scoped)_by_(\w+)(!?)$/;
/** The method that takes each finder's place, and what has to follow it for the same result. */
const REPLACEMENTS: Record<string, readonly [method: string, tail?: string]> = {
  find_all: ["where", "to_a"],
  find_last: ["where", "last"],
  scoped: ["where"],
  find_or_create: ["find_or_create_by"],
  find_or_initialize: ["find_or_initialize_by"],
};
const LOADS_RECORDS = ["each", "map", "collect", "to_a", "each_with_index", "sort_by", "group_by"];

function rewriting(call: CallNode, kind: string, bang: string, columns: readonly string[]): Edit[] {
  const [method, tail] = REPLACEMENTS[kind]!;
  const isLoadedAnyway = tail === "to_a" && isCall(call.parent, ...LOADS_RECORDS) && call.parent.receiver === call;
  const ending = tail && !isLoadedAnyway ? `${isSafeNavigation(call) ? "&." : "."}${tail}` : "";
  const opening = isCommandCall(call) && ending ? [replace(between(call.messageLoc!, call.arguments!), "(")] : [];
  const keys = argumentsOf(call).map((value, index) => insertBefore(value, `${columns[index]}: `));
  return [
    replace(call.messageLoc!, method + bang),
    ...opening,
    ...keys,
    insertAfter(call, (opening.length > 0 ? ")" : "") + ending),
  ];
}

function doubtAbout(
  call: CallNode,
  model: Owner | undefined,
  { file, app, locate }: CodemodContext,
): string | undefined {
  const own = ownMethodFor(call, app);
  if (own) return `the receiver may have the app's own \`${call.name}\`, from ${locate(own.at)}`;
  const type = app.receiverTypeOf(call);
  const isOtherClass = !!type && !app.isMixin(type);
  if (!model && (isOtherClass || !app.installedRails(file).isBelow("4.1")))
    return `the receiver at ${locate(call)} is not seen to be a model`;
  const catchAll = model && app.findMethod(model.singleton, "method_missing")?.node;
  if (catchAll) return `the call may reach the \`method_missing\` at ${locate(catchAll)}`;
  const given = argumentsOf(call);
  if (given.length > 1 && !(model && app.tableOf(model)))
    return `the table at ${locate(call)} is not known, and "_and_" may be part of a column's name`;
  const open = call.name.startsWith("find_or") && given.find((value) => !isScalar(value, app));
  if (open) return `the argument at ${locate(open)} may be a hash of attributes`;
  const stub = stubOf(call, app);
  if (stub) return `a test stubs the old name at ${locate(stub)}`;
  return reasonUnlessNo(compatibilityCheckOf(call, call.name), locate);
}

export default defineCodemod({
  name: "dynamic-finders",
  summary: "Replace find_all_by_a_and_b and its kin with hash conditions",
  group: "rails-upgrade",
  removal: { what: "dynamic finders", warns: "4.0", gone: "4.1" },
  inData: true,
  railsFrom: "4.0",
  mentions: /\b(?:find_(?:all|last|or_create|or_initialize)|scoped)_by_\w/,
  visit: (context) => ({
    CallNode(call) {
      const { app, report, locate } = context;
      const [, kind, names = "", bang = ""] = FINDER.exec(call.name) ?? [];
      if (!kind || ownMethodFor(call, app)?.isCertain) return;

      const message = `\`${call.name}\` is gone in Rails 4.1`;
      const given = argumentsOf(call);
      const model = modelQueriedBy(call, app);
      const known = model && app.tableOf(model)?.columns;
      const [columns, alternative] = splits(names, given.length, (name) =>
        known ? known.has(name) : !name.includes("_and_"),
      );
      const isPlain =
        !given.some((value) => is(value, [...HASHES, ...SPLATS]) || isCommandCall(value)) &&
        (!call.block || kind.startsWith("find_or")) &&
        (!bang || kind === "find_or_create");
      if (!columns || alternative || !isPlain) {
        return report({
          at: call,
          message,
          holdBack: `the arguments at ${locate(call)} are not one value for each ${known ? `of some columns of ${model?.constant}` : "column"}`,
        });
      }

      report({
        at: call,
        message,
        edits: rewriting(call, kind, bang, columns),
        holdBack: doubtAbout(call, model, context),
      });
    },
  }),
});
