// Plans the edits that make an attribute's readers behave with nil as they did with the empty value.
import { type Node, isCall } from "../../src/api/index.js";
import { type App, type Clue, type Part, gateOf, groupBy, useOf } from "../../src/toolkit/index.js";
import type { Attribute } from "./attribute.js";
import { keepingEmptyInDocuments } from "./documents.js";
import { bearingOf } from "./general-readers.js";
import { spelling } from "./guarded.js";
import { MethodRepair } from "./method-repair.js";
import type { Reader } from "./readers.js";
import { type Read, sortRead } from "./reads.js";
import { Replacements } from "./replacements.js";

export interface Repairs {
  readonly parts: readonly Part[];
  /** The readers that cannot be repaired. */
  readonly obstacles: readonly Clue[];
  /** The reads of any attribute that will see nil, as they do in others. */
  readonly showingNil: readonly Node[];
}

/** A value that is kept in a local has to stay the attribute's own if that is changed while the local lives. */
function asSeenLater(read: Read, replacements: Replacements): Read {
  const isKept = read.does === "looks" && isCall(read.node) && useOf(read.node).kind === "assigned";
  return isKept && replacements.isChangedAfter(read.node, gateOf(read.node)) ? { ...read, does: "changes" } : read;
}

export function planRepairs(attribute: Attribute, readers: readonly Reader[], app: App): Repairs {
  const byBearing = groupBy(readers, (reader) => bearingOf(reader, attribute, app));
  const parts: Part[] = [];
  const obstacles: Clue[] = [];
  const reads: Read[] = [];
  const inDocuments = byBearing.has("document") ? keepingEmptyInDocuments(attribute, app) : undefined;
  if (inDocuments) parts.push(inDocuments);
  else obstacles.push(...(byBearing.get("document") ?? []).map(({ difference }) => difference));
  for (const { read, repair, difference } of byBearing.get("matters") ?? []) {
    const sorted = read && sortRead(read, attribute, app);
    if (sorted && "node" in sorted) reads.push(sorted);
    else if (repair) parts.push(repair);
    else obstacles.push(sorted ?? difference);
  }
  const changers = new Set<Node>(reads.flatMap(({ node, does }) => (does === "changes" ? node : [])));
  const replacements = new Replacements(attribute, app, changers);
  for (const inMethod of groupBy(reads, ({ node }) => gateOf(node)).values()) {
    for (const ofRecord of groupBy(inMethod, ({ node }) => spelling(node)).values()) {
      const ordered = ofRecord
        .map((read) => asSeenLater(read, replacements))
        .sort((a, b) => a.node.order - b.node.order);
      const repair = new MethodRepair(ordered, replacements);
      parts.push(...repair.parts);
      obstacles.push(...repair.obstacles);
    }
  }
  return { parts, obstacles, showingNil: (byBearing.get("shows nil") ?? []).map(({ read }) => read!) };
}
