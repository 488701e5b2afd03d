// The calls that take a name which is only known at run time, and may be the subject's.
import type { CallNode } from "../ruby/node.js";
import { argumentsOf, isCall, literalName } from "../ruby/syntax.js";
import { meaningOfSending } from "./code/receivers.js";
import type { Judge } from "./judge.js";
import type { Spot } from "./meaning.js";
import { recordsOfReceiver } from "./owners.js";

/** No alias serves these. */
const REFLECTIONS = ["reflect_on_association", "association"];

const sendsOf = (judge: Judge): CallNode[] =>
  judge.app
    .sendsSpelling(judge.names.main.from)
    .filter((call) => /Interpolated/.test(argumentsOf(call)[0]!.type))
    .filter((call) => meaningOfSending(call, judge.names.main, judge).is !== "other");

function reflectionsOf(judge: Judge): CallNode[] {
  const { app, subject, names } = judge;
  if (subject.kind !== "association") return [];
  return REFLECTIONS.flatMap((method) => app.nodesNamed(method)).filter((call): call is CallNode => {
    const [name] = isCall(call) ? argumentsOf(call) : [];
    if (!isCall(call) || !name || literalName(name) !== undefined) return false;
    return !!recordsOfReceiver(call, app)?.some((owner) => names.main.holders.has(owner));
  });
}

export function computedSpots(judge: Judge): Spot[] {
  const { main } = judge.names;
  return [...sendsOf(judge), ...reflectionsOf(judge)]
    .filter(({ file }) => !/(?:^|\/)db\//.test(file.path))
    .map((call) => ({
      file: call.file,
      at: argumentsOf(call)[0]!,
      message: `this may ${REFLECTIONS.includes(call.name) ? "look up" : "call"} \`${main.from}\``,
      edits: [],
      reason: "the name is computed",
      name: main,
    }));
}
