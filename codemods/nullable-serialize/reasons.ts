// Why a call is held on account of its readers, in words.
import type { CodemodContext, Finding, Node } from "../../src/api/index.js";
import { type Clue, plural } from "../../src/toolkit/index.js";
import type { Attribute } from "./attribute.js";
import type { Reader } from "./readers.js";

const MAX_PLACES_LISTED = 5;

const HEDGES = new Map([
  ["is", "may be"],
  ["would", "may"],
  ["decides", "may decide"],
]);

/** What happens to the value, with its verb weakened if the value is only guessed to be the attribute's. */
function hedged({ isCertain, difference: { what, at } }: Reader): Clue {
  const words = what.split(" ");
  const verb = isCertain || words.includes("may") ? -1 : words.findIndex((word) => HEDGES.has(word));
  return { what: words.map((word, index) => (index === verb ? HEDGES.get(word) : word)).join(" "), at };
}

function listOf(clues: readonly Clue[], { locate }: CodemodContext): string {
  const places = [...new Set(clues.map(({ what, at }) => `${what} at ${locate(at)}`))];
  const more = places.length > MAX_PLACES_LISTED ? `, and ${places.length - MAX_PLACES_LISTED} more` : "";
  return places.slice(0, MAX_PLACES_LISTED).join(", ") + more;
}

export const describeObstacles = ({ name }: Attribute, obstacles: readonly Clue[], context: CodemodContext): string =>
  `\`${name}\` could now be nil, and ${plural(obstacles.length, "reader")} cannot be repaired: ${listOf(obstacles, context)}`;

/** Counts and lists the readers, and says how to go on. */
export function describeReaders(
  { name, owner }: Attribute,
  readers: readonly Reader[],
  obstacles: readonly Clue[],
  context: CodemodContext,
): string {
  const [home] = context.app.definitionsOf(owner.constant);
  // The certain ones come first, and of each sort those in the model's own file.
  const rank = ({ isCertain, difference }: Reader): number =>
    (isCertain ? 0 : 2) + (difference.at.file === home?.file ? 0 : 1);
  const listed = listOf([...readers].sort((a, b) => rank(a) - rank(b)).map(hedged), context);
  const command = context.commandWith(
    ...["--option", "nullable-serialize.readers=repair"],
    ...["--option", `nullable-serialize.attributes=${owner.constant}#${name}`],
  );
  const next =
    obstacles.length === 0
      ? `To repair ${readers.length === 1 ? "it" : "them"}: ${command}`
      : `${obstacles.length} cannot be repaired, and this says why: ${command}`;
  return `\`${name}\` could now be nil, and ${plural(readers.length, "reader")} may notice: ${listed}. ${next}`;
}

export function describeShowingNil(
  { name }: Attribute,
  reads: readonly Node[],
  context: CodemodContext,
): Pick<Finding, "message" | "holdBack"> {
  const places = listOf(
    reads.map((at) => ({ what: "it may be read", at })),
    context,
  );
  return {
    message: `code that reads any attribute will see nil where \`${name}\` was empty`,
    holdBack: `${places}, by code that meets nil in other attributes; check that what it makes of nil suits \`${name}\``,
  };
}
