import { isLocalMention, localOf, readsReachedBy } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  type ConstantWrite,
  argumentsOf,
  callTaking,
  isCall,
  isOnSelf,
  lastSegment,
  literalName,
} from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { getOrCreate } from "../../support/collections.js";
import type { CallSite, Callers } from "../calls/callers.js";
import type { Members } from "../classes/members.js";
import type { Owner } from "../classes/owners.js";
import { isTestFile, isView } from "../layout.js";
import { Wording } from "../search/corpus.js";
import type { ConstantReferences } from "./constant-references.js";

export interface Route {
  /** The expressions at which the value shows up again. */
  readonly hops: readonly CallSite[];
  /** The names under which text that has no syntax tree can reach the value. */
  readonly names: readonly string[];
}

const AS_SYMBOL = new Wording({ before: /(?:attr\w*[\s(]+|,\s*(?:#[^\n]{0,200}\n\s*)?)[:"']/ });
const NOWHERE: Route = { hops: [], names: [] };
const VARIABLE_READ = /^(?:Instance|Class|Global)Variable(?:Read|OrWrite|AndWrite)Node$/;

const joinRoutes = (routes: readonly Route[]): Route => ({
  hops: routes.flatMap(({ hops }) => hops),
  names: routes.flatMap(({ names }) => names),
});

/** Where a value can be read again after it has been stored or returned. */
export class Routes {
  readonly #variables = new Map<string, Route>();

  constructor(
    readonly members: Members,
    readonly callers: Callers,
    readonly references: ConstantReferences,
  ) {}

  /** From an assignment, a parameter or a target of any kind of variable. */
  fromWrite(write: Node): Route {
    if (isLocalMention(write))
      return joinRoutes([
        { hops: readsReachedBy(write).map((node) => ({ node, isCertain: true })), names: [] },
        this.#ifSlip(write),
      ]);
    if (is(write, CONSTANT_WRITES)) return this.fromConstant(write);
    if (is(write, ["CallOrWriteNode", "CallAndWriteNode", "CallOperatorWriteNode"]))
      return this.fromAttribute(write, write.readName);
    if (write.type === "CallTargetNode") return this.fromAttribute(write, write.name.slice(0, -1));
    return /^(?:Instance|Class|Global)Variable/.test(write.type)
      ? this.fromVariable(write, (write as Node & { name: string }).name)
      : NOWHERE;
  }

  fromConstant(write: ConstantWrite): Route {
    const { definitions, corpus } = this.members.hierarchy;
    const name = definitions.nameOf(write);
    const route = this.references.to(name);
    if (write.file === corpus.files.source(write.file.path)) return route;
    // An earlier pass has changed this file, and may have brought the constant in.
    const reads = write.file
      .tree!.named(lastSegment(name))
      .filter((node) => is(node, CONSTANT_READS) && this.references.mayMean(node, name));
    return joinRoutes([route, { hops: reads.map((node) => ({ node, isCertain: true })), names: [] }]);
  }

  /** A local that explicit-self may turn into an attribute, in the same run or a later one. */
  #ifSlip(write: Parameters<typeof localOf>[0]): Route {
    const { name, isParameter, reads, mentions } = localOf(write);
    if (
      isParameter ||
      (mentions[0]!.type === "LocalVariableWriteNode" && reads.some(({ order }) => order > mentions[0]!.order))
    )
      return NOWHERE;
    const self = this.callers.types.selfAt(write);
    return self && this.members.find(self, `${name}=`) ? this.#fromAttributeOf(self, name, write) : NOWHERE;
  }

  /** From `@name`, `@@name` or `$name` at a place in the code. */
  fromVariable(place: Node, name: string): Route {
    const selves = name.startsWith("$") || name.startsWith("@@") ? [] : this.callers.types.likelySelvesAt(place);
    return joinRoutes(
      (selves.length > 0 ? selves : [undefined]).map((self) => this.#fromVariableOf(self, name, place)),
    );
  }

  #fromVariableOf(owner: Owner | undefined, name: string, place: Node): Route {
    return getOrCreate(this.#variables, `${owner ?? place.file.path} ${name}`, () => {
      const isInstanceVariable = /^@(?!@)/.test(name);
      const isShared = !isInstanceVariable || (owner ? this.callers.rendersViews(owner) : isView(place.file.path));
      const hops = this.members.hierarchy.corpus.named(name).flatMap((node): CallSite[] => {
        const call = callTaking(node);
        if (literalName(node) !== undefined)
          return isCall(call, "instance_variable_get", "class_variable_get") ? [{ node: call, isCertain: false }] : [];
        if (!VARIABLE_READ.test(node.type)) return [];
        if (!isInstanceVariable) return [{ node, isCertain: true }];
        if (!isShared && isView(node.file.path) && node.file !== place.file) return [];
        if (
          !owner &&
          isTestFile(place.file.path) &&
          /_(?:spec|test)\.rb$/.test(place.file.path) &&
          node.file !== place.file
        )
          return [];
        const match = this.callers.mayBeSelfAt(node, owner, place);
        return match === "no" ? [] : [{ node, isCertain: match === "yes" }];
      });
      const attribute = name.replace(/^@+/, "");
      return joinRoutes([
        { hops, names: isShared ? [name] : [] },
        ...this.#accessorsOf(owner, name, place).map((holder) => this.fromReader(holder, attribute)),
      ]);
    });
  }

  /** The owners whose `attr_reader` or `cattr_reader` hands out a variable. */
  #accessorsOf(owner: Owner | undefined, variable: string, place: Node): Owner[] {
    const { hierarchy } = this.members;
    const [lexical] = hierarchy.definitions.nestingOf(place);
    const holders =
      variable.startsWith("@@") && lexical
        ? [lexical, `${lexical}.class`]
        : owner
          ? [...hierarchy.relativesOf(owner)]
          : [];
    return holders.filter((holder) =>
      this.members.own(holder, variable.replace(/^@+/, "")).some(({ kind }) => kind === "accessor"),
    );
  }

  fromReader(owner: Owner | undefined, name: string, place?: Node): Route {
    return { hops: this.callers.of(owner, name, place), names: [name] };
  }

  fromReturn(method: DefNode): Route {
    return { hops: this.callers.ofMethod(method), names: [method.name] };
  }

  /** From `receiver.name = value`. */
  fromAttribute(call: Node & Pick<CallNode, "receiver">, name: string): Route {
    const { types } = this.callers;
    const owners = isOnSelf(call) ? types.likelySelvesAt(call) : [types.of(call.receiver!) ?? []].flat();
    if (owners.length > 0) return joinRoutes(owners.map((owner) => this.#fromAttributeOf(owner, name, call)));
    const declaring = this.members.hierarchy.corpus.named(name, AS_SYMBOL).flatMap((node) => {
      const macro = callTaking(node);
      return (macro && /attr/.test(macro.name) && this.members.hierarchy.contexts.at(macro).definee) || [];
    });
    return joinRoutes([
      this.#fromUnknownAttribute(call, name),
      ...declaring.map((owner) => guessed(this.#fromAttributeOf(owner, name, call))),
    ]);
  }

  /** An attribute of a gem's object is only followed to reads of the same name in the file. */
  #fromUnknownAttribute(place: Node, name: string): Route {
    const reads = place.file.tree!.named(name).filter((node) => isCall(node) && argumentsOf(node).length === 0);
    return { hops: reads.map((node) => ({ node, isCertain: false })), names: [] };
  }

  #fromAttributeOf(owner: Owner, name: string, place: Node): Route {
    const writer = this.members.find(owner, `${name}=`);
    // ActiveRecord casts what it is given into a new object.
    if (writer?.kind === "column" || writer?.kind === "association") return NOWHERE;
    if (!writer?.node) return this.#fromUnknownAttribute(place, name);
    return this.fromAccessor(writer.owner, name, writer.node);
  }

  /** From the storage behind `attr_accessor`, `class_attribute` and their kin. */
  fromAccessor(owner: Owner, name: string, declaration: Node): Route {
    const isClassWide =
      isCall(declaration) && /^(?:class_attribute|config_accessor|\w*[cm]attr_)/.test(declaration.name);
    const instance = owner.replace(/\.(?:class|host)$/, "");
    const owners = isClassWide ? [instance, `${instance}.class`, `${instance}.host`] : [owner];
    const variable = this.#fromVariableOf(
      isClassWide ? undefined : owner,
      isClassWide ? `@@${name}` : `@${name}`,
      declaration,
    );
    return joinRoutes([variable, ...owners.map((each) => this.fromReader(each, name))]);
  }
}

const guessed = ({ hops, names }: Route): Route => ({ hops: hops.map((hop) => ({ ...hop, isCertain: false })), names });
