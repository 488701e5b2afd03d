// Finds everywhere that a serialized attribute is read.
import type { Node, Project } from "../../src/codemod/index.js";
import type { Owner } from "../../src/project/classes/owners.js";
import type { Hazard } from "../../src/project/flow/trace.js";
import { argumentsOf, callTaking, isCall, literalName, pairsOf } from "../../src/ruby/syntax.js";
import { findAll, textOf } from "../../src/ruby/traversal.js";

const DIRTY_READERS = ["_was", "_in_database", "_before_last_save", "_previously_was"];
const DIRTY_PAIRS = (name: string): string[] => [
  `${name}_change`,
  `${name}_change_to_be_saved`,
  `${name}_previous_change`,
  `saved_change_to_${name}`,
];
const PLAIN_HASHES = /(?:params|opts|options|args|hash|session|config|env|json|data|settings|headers)$|\]$/;
const COPING_VALIDATIONS = /^(?:presence|absence|if|unless|on|allow_nil|allow_blank)$/;

export interface Readers {
  /** Expressions whose value is the attribute's. */
  readonly reads: readonly Node[];
  /** Macros and queries that read it on the app's behalf. */
  readonly handedOn: readonly Hazard[];
}

/** What a symbol or string with the attribute's name does, in the call that takes it. */
function useOfName(name: Node, owner: Owner, { callers }: Project): Node | Hazard | undefined {
  const pair = name.parent?.type === "AssocNode" && name.parent.value === name ? name.parent : undefined;
  const call = callTaking(pair?.parent ?? name);
  if (!call) return undefined;
  const mayBeRecord = (): boolean => callers.mayBeSentTo(call, owner) !== "no";
  const isInModel = (): boolean =>
    callers.mayBeSentTo(call, `${owner}.class`) !== "no" || callers.mayBeSentTo(call, `${owner}.host`) === "yes";
  const handedOn = { what: `it is handed to \`${call.name}\``, at: call };
  if (pair)
    return call.name === "delegate" && literalName(pair.key) === "to" && isInModel() && !/allow_nil/.test(textOf(call))
      ? handedOn
      : undefined;
  if (isCall(call, "[]") && isCall(call.receiver, "attributes")) return call;
  if (isCall(call, "[]")) return !PLAIN_HASHES.test(textOf(call.receiver!)) && mayBeRecord() ? call : undefined;
  if (isCall(call, "read_attribute", "_read_attribute", "attribute_was", "attribute_in_database"))
    return mayBeRecord() ? call : undefined;
  if (isCall(call, "pluck", "pick", "values_at", "dig"))
    return call.name.startsWith("p") || (mayBeRecord() && call.receiver?.type === "SelfNode") ? handedOn : undefined;
  if (
    call.name === "validates" &&
    pairsOf(argumentsOf(call).at(-1)).every(({ key }) => COPING_VALIDATIONS.test(literalName(key) ?? ""))
  )
    return undefined;
  return /^(?:store_accessor|store|def_delegators?|encrypts|validates(?!_presence_of)\w*)$/.test(call.name) &&
    isInModel()
    ? handedOn
    : undefined;
}

export function readersOf(name: string, owner: Owner, project: Project): Readers {
  const { callers, members } = project;
  const callsOf = (method: string): Node[] =>
    callers.of(owner, method).flatMap(({ node, isList }) => (isList ? [] : [node]));
  // Callers of a reader that the model overrides see what it returns, which is followed from inside it.
  const override = members.own(owner, name).find(({ node }) => node?.type === "DefNode")?.node;
  const direct = override ? findAll(override, ["SuperNode", "ForwardingSuperNode"]) : callsOf(name);
  const lists = override ? [] : callers.of(owner, name).filter(({ isList }) => isList);
  const byName = project
    .nodesNamed(name)
    .flatMap((node) => (literalName(node) !== undefined && useOfName(node, owner, project)) || []);
  return {
    reads: [
      ...direct,
      ...DIRTY_READERS.flatMap((suffix) => callsOf(name + suffix)),
      ...byName.filter((use): use is Node => !("what" in use)),
    ],
    handedOn: [
      ...byName.filter((use) => "what" in use),
      ...[...lists.map(({ node }) => node), ...DIRTY_PAIRS(name).flatMap(callsOf)].map((at) => ({
        what: "it is put in a list",
        at,
      })),
    ],
  };
}
