import { type LocalMention, isLocalMention, localOf, readsReachedBy } from "../../ruby/locals.js";
import type { DefNode, Node } from "../../ruby/node.js";
import { CALL_UPDATES, CONSTANT_READS, CONSTANT_WRITES, type ConstantWrite, lastSegment } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { memoizeWeakly } from "../../support/collections.js";
import type { CallSite, Callers } from "../calls/callers.js";
import type { Members } from "../classes/members.js";
import { AttributeRoutes } from "./attribute-routes.js";
import type { ConstantReferences } from "./constant-references.js";
import { NamedRoutes } from "./named-routes.js";
import { assignmentBefore, isOfOtherClass } from "./ruled-out-reads.js";
import { NOWHERE, type Route, guessed, joinRoutes, through, unfollowed } from "./route.js";
import { VARIABLE, VariableRoutes } from "./variable-routes.js";

export type { Route };

/** Where a value can be read again after it has been stored or returned. */
export class Routes {
  readonly named: NamedRoutes;
  readonly variables: VariableRoutes;
  readonly attributes: AttributeRoutes;

  constructor(
    readonly members: Members,
    readonly callers: Callers,
    readonly references: ConstantReferences,
  ) {
    this.named = new NamedRoutes(members.hierarchy.corpus);
    this.variables = new VariableRoutes(members, callers, this.named);
    this.attributes = new AttributeRoutes(members, callers, this.named, this.variables);
  }

  /** From an assignment, a parameter or a target of any kind of variable. */
  fromWrite(write: Node): Route {
    if (isLocalMention(write)) return this.#fromLocal(write);
    if (is(write, CONSTANT_WRITES)) return this.fromConstant(write);
    if (is(write, CALL_UPDATES)) return this.attributes.from(write, write.readName);
    if (write.type === "CallTargetNode") return this.attributes.from(write, write.name.slice(0, -1));
    return VARIABLE.test(write.type)
      ? this.variables.from(write, (write as Node & { name: string }).name)
      : unfollowed("assigned in a way that is not followed", write);
  }

  readonly #fromLocal = memoizeWeakly((write: LocalMention): Route => {
    const reads = readsReachedBy(write).filter((read) => !isOfOtherClass(read, write));
    return joinRoutes([through(reads, true), this.#ifSlip(write)]);
  });

  fromConstant(write: ConstantWrite): Route {
    const { definitions, corpus } = this.members.hierarchy;
    const name = definitions.nameOf(write);
    const all = this.references.to(name);
    // A script's constant may share its name with a class of the app.
    const hasRival =
      !definitions.isOnlyOneOfItsName(name) && definitions.of(name).some((other) => !is(other, CONSTANT_WRITES));
    const isAssignedElsewhere = definitions.of(name).some(({ file }) => file.path !== write.file.path);
    const hops = all.hops.flatMap((hop): CallSite[] => {
      if (hop.node.file.path === write.file.path || !(hasRival || isAssignedElsewhere)) return [hop];
      const own = assignmentBefore(hop.node, lastSegment(name));
      const isOthers = hasRival || (is(own, CONSTANT_WRITES) && definitions.nameOf(own) === name);
      return isOthers ? [] : [{ ...hop, isCertain: false }];
    });
    const route = { ...all, hops };
    if (write.file === corpus.files.source(write.file.path)) return route;
    // An earlier pass has changed this file, and may have brought the constant in.
    const reads = write.file
      .tree!.named(lastSegment(name))
      .filter((node) => is(node, CONSTANT_READS) && this.references.mayMean(node, name));
    return joinRoutes([route, through(reads, true)]);
  }

  /** A local that explicit-self may turn into an attribute, in the same run or a later one. */
  #ifSlip(write: LocalMention): Route {
    const { name, isParameter, reads, mentions } = localOf(write);
    if (
      isParameter ||
      (mentions[0]!.type === "LocalVariableWriteNode" && reads.some(({ order }) => order > mentions[0]!.order))
    )
      return NOWHERE;
    const self = this.callers.types.selfAt(write);
    return self && this.members.find(self, `${name}=`)
      ? guessed(this.attributes.fromOwner(self, name, write))
      : NOWHERE;
  }

  fromReturn(method: DefNode): Route {
    const job = method.name === "perform" ? this.members.hierarchy.contexts.ownerOfMethod(method) : undefined;
    const route = joinRoutes([
      { hops: this.callers.ofMethod(method), names: [method.name] },
      this.named.toSupersInBlocks(method.name),
      job ? this.variables.fromReader(job.singleton, "perform_now") : NOWHERE,
    ]);
    return this.callers.canAllBeFound(method.name)
      ? route
      : joinRoutes([route, unfollowed(`returned by \`${method.name}\`, whose callers cannot all be told,`, method)]);
  }
}
