// Whether a class may have a method that the project's code does not show.
import { localOf, onlyValueOf } from "../../ruby/locals.js";
import type { Node } from "../../ruby/node.js";
import { CONSTANT_READS, argumentsOf, isCall, literalName } from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import type { App } from "../app.js";
import type { Owner } from "./owners.js";

/** What every object answers to, with ActiveSupport loaded. */
export const KERNEL_METHODS = words(`
  abort as_json at_exit binding caller caller_locations catch class clone deep_dup display dup enum_for eval exec exit extend fail fork
  format freeze gem gets global_variables hash inspect instance_variables itself lambda load local_variables loop method methods
  object_id open p pp presence print printf proc putc puts raise rand readline readlines require require_relative select send
  singleton_class sleep spawn sprintf srand suppress system tap test then throw to_enum to_json to_param to_s to_yaml trap try warn with
  Array Complex Float Hash Integer Rational String BigDecimal Pathname URI __dir__ block_given?`);
const CLASS_METHODS = words(
  "allocate ancestors attr constants delegate descendants include name new prepend private protected public subclasses superclass",
);
const RECORD_METHODS = words(`
  all and annotate association attribute attributes average becomes benchmark build cache calculate changed changes columns configurations
  connection count create decrement decrypt delete destroy distinct encrypt enum errors except excluding extending fifth find first fourth
  from group having id ids includes increment insert instantiate joins last limit lock logger maximum merge minimum none offset only or
  order pick pluck preload readonly references reflections relation reload reorder save scope second serialize slice sole store sum take
  third toggle touch transaction uncached unscoped update upsert validate validators where without`);
/** ActiveRecord has some 500 more, whose names have one of these parts. */
const RECORD_VOCABULARY =
  /(?:^|_)(?:to|find|table|key|columns?|attributes?|connection|cache|default|scopes?|locking|inheritance|model|changes?|callbacks?|schema|sql|sti|class|record|id|was|all|validat\w+|before|after|context|role|shard|type|name|timestamps?)(?:_|$)/;
/** Ancestors from Ruby and Rails that bring no method which an app's name is likely to meet. */
export const INERT_ANCESTORS = words("Object Comparable Forwardable Singleton ActiveSupport::Concern");

const DEFINES_METHODS =
  /^(?:define_(?:singleton_)?method|[cm]?attr(?:_reader|_accessor)?|class_attribute|(?:class|module|instance)_eval|alias_method|def_delegators?)$/;
const MIXES_IN = /^(?:include|extend|prepend)$/;
/** Macros that are known to make no method of the names that they are given. */
const ONLY_REFERS =
  /^(?:validates?(?:_\w+)?|(?:before|after|around)_\w+|private\w*|protected|public\w*|helper_method)$/;

/** Whether a computed name can be this one. The parameter of `%w[a b].each` is known to be a or b. */
function maySpell(argument: Node, name: string): boolean {
  if (argument.type === "SymbolNode") return false;
  const loop =
    argument.type === "LocalVariableReadNode" && localOf(argument).isParameter
      ? localOf(argument).scope.parent
      : undefined;
  const source = isCall(loop, "each") ? loop.receiver : undefined;
  const list = source?.type === "LocalVariableReadNode" ? onlyValueOf(source) : source;
  return list?.type !== "ArrayNode" || list.elements.some((element) => (literalName(element) ?? name) === name);
}

/** Why an owner may have a method of this name all the same; undefined if it surely has none. */
export function reasonToExpect(owner: Owner, name: string, app: App): string | undefined {
  if (KERNEL_METHODS.has(name) || (owner.isClassLevel && CLASS_METHODS.has(name)))
    return `Ruby has a method \`${name}\``;
  if (app.findMethod(owner, "method_missing")) return `${owner.constant} has a \`method_missing\``;
  if (app.isMixin(owner) && app.hostsOf(owner).length === 0)
    return `the classes that include ${owner.constant} are not known`;
  const ancestors = app.hostsOf(owner).flatMap((host) => app.ancestorsOf(host));
  const declarations = ancestors.flatMap((ancestor) => app.declarationsOf(ancestor.constant));
  const computes = declarations.some(
    ({ node }) =>
      isCall(node) && DEFINES_METHODS.test(node.name) && argumentsOf(node).some((argument) => maySpell(argument, name)),
  );
  if (computes) return `${owner.constant} defines methods under computed names`;
  const calls = declarations.flatMap(({ node }) => (isCall(node) ? [node] : []));
  if (calls.some((call) => call.name === "delegate_missing_to")) return `${owner.constant} delegates missing methods`;
  const isComputed = (module: Node): boolean => !is(module, [...CONSTANT_READS, "SelfNode"]);
  if (calls.some((call) => MIXES_IN.test(call.name) && argumentsOf(call).some(isComputed)))
    return `${owner.constant} mixes in a computed module`;
  const spellings = [name, app.singularize(name)];
  const macro = calls.find(
    (call) =>
      !ONLY_REFERS.test(call.name) &&
      findAll(call.arguments ?? call, ["SymbolNode"]).some(({ unescaped }) => spellings.includes(unescaped)),
  );
  if (macro) return `\`${macro.name}\` may define a method \`${name}\``;
  for (const ancestor of new Set(ancestors.map(({ constant }) => constant))) {
    if (ancestor === "ActiveRecord::Base") {
      const hasUnknownColumns = !owner.isClassLevel && app.hostsOf(owner).some((host) => !app.tableOf(host));
      if (hasUnknownColumns) return `the columns of ${owner.constant} are not known`;
      if (RECORD_METHODS.has(name) || (name.includes("_") && RECORD_VOCABULARY.test(name)))
        return `ActiveRecord may have a method \`${name}\``;
    } else if (!app.defines(ancestor) && !INERT_ANCESTORS.has(ancestor))
      return `${ancestor} may have a method \`${name}\``;
  }
  return undefined;
}
