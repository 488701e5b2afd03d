// Compares the inferred types of receivers with the classes that record.rb saw.
import fs from "node:fs";
import { parseArgs } from "node:util";
import { argumentsOf, literalName } from "../../dist/index.js";
import {
  callsIn,
  columnNamesOf,
  hasReceiver,
  isAppCode,
  isTest,
  nodesIn,
  optionsOf,
  percent,
  placeOf,
  receiversOf,
  withProject,
} from "./app.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { list: { type: "boolean" } } });
if (positionals.length !== 2) {
  console.error("usage: node bench/types/agreement.js DIR RECEIVERS.json [--list]");
  process.exit(2);
}
const recorded = JSON.parse(fs.readFileSync(positionals[1], "utf8"));

const BUILT_ON = { list: "Array", hash: "Hash", form: "ActionView::Helpers::FormBuilder" };
/** Their type is no inference. */
const SELF_EVIDENT =
  /^(?:Constant(?:Read|Path)|(?:Interpolated)?(?:String|Symbol|RegularExpression)|Integer|Float|Array|Hash)Node$/;
const spelled = (seen) => seen.replace(/\d+$/, (number) => recorded.classes[number].name);
const isFalsy = (seen) => /instance (?:Nil|False)Class$/.test(spelled(seen));

const isArrayClass = (type) =>
  type.is === "instance" &&
  recorded.classes.some(({ name, ancestors }) => name === type.name && ancestors.includes("Array"));

function fits(seen, type) {
  const [, sort, rest] = /^(\w+) (.*)$/.exec(seen);
  if (type.is === "unknown") return true;
  // A subclass of Array has elements too, of which its type says nothing.
  if (sort === "element")
    return type.is === "list" ? optionsOf(type.element).some((each) => fits(rest, each)) : isArrayClass(type);
  const { name, ancestors, extensions } = recorded.classes[rest];
  const isA = (wanted) => (type.isExact ? name === wanted : ancestors.includes(wanted));
  if (type.is === "relation") return sort === "relation" && isA(type.model);
  if (type.is === "class") return sort === "class" && isA(type.name);
  if (sort === "class") return type.is === "instance" && extensions.includes(type.name);
  return sort === "instance" && isA(BUILT_ON[type.is] ?? type.name);
}

const UPDATES = ["LocalVariable", "InstanceVariable", "Call", "Index"].flatMap((target) =>
  ["Operator", "Or", "And"].map((operator) => `${target}${operator}WriteNode`),
);

/** The methods that a node calls without being a call of that name: `a += b`, `a[b] ||= c`, `a.try(:b)`. */
function hiddenCallsOf(node) {
  if (node.type === "CallNode")
    return /^(?:try!?|(?:public_)?send)$/.test(node.name) ? [literalName(argumentsOf(node)[0])] : [];
  return [node.binaryOperator, node.readName, node.writeName, ...(node.type.startsWith("Index") ? ["[]", "[]="] : [])];
}

/** A trace tells the line and the name, so a call is left out if its line has another of that name. */
function distinctCallsIn(file) {
  const keyOf = (call) => `${placeOf(call)}:${call.name}`;
  const calls = callsIn(file);
  const hidden = [...calls, ...nodesIn(file, ...UPDATES)].flatMap((node) =>
    hiddenCallsOf(node).map((name) => `${placeOf(node)}:${name}`),
  );
  const counts = new Map();
  for (const key of [...calls.map(keyOf), ...hidden]) counts.set(key, (counts.get(key) ?? 0) + 1);
  return calls
    .filter((call) => counts.get(keyOf(call)) === 1)
    .map((call) => ({ call, seen: recorded.calls[keyOf(call)] }));
}

function compare({ app, project }) {
  const columns = columnNamesOf({ app, project });
  const calls = app.allFiles().flatMap(distinctCallsIn);
  const compared = calls.flatMap(({ call, seen = [] }) => {
    const truthy = seen.filter((each) => !isFalsy(each));
    if (truthy.length === 0 || !hasReceiver(call) || SELF_EVIDENT.test(call.receiver.type)) return [];
    const options = receiversOf(call.receiver, project);
    if (!options) return [];
    const misfits = truthy.filter((each) => !options.some((option) => fits(each, option)));
    if (values.list && misfits.length > 0)
      console.log(
        `${placeOf(call)} ${call.file.text(call.receiver)} .${call.name}\n  inferred ${JSON.stringify(options)}\n  seen ${misfits.map(spelled).join(", ")}`,
      );
    return [{ file: call.file, isColumn: columns.has(call.name), agrees: misfits.length === 0 }];
  });
  return {
    "app/ and lib/, named like a column": compared.filter(({ file, isColumn }) => isAppCode(file) && isColumn),
    "app/ and lib/": compared.filter(({ file }) => isAppCode(file)),
    "views alone": compared.filter(({ file }) => isAppCode(file) && file.path.includes("/views/")),
    tests: compared.filter(({ file }) => isTest(file)),
  };
}

for (const [name, calls] of Object.entries(await withProject(positionals[0], compare))) {
  const agreeing = calls.filter(({ agrees }) => agrees).length;
  console.log(
    calls.length > 0
      ? `${name}: ${agreeing} of ${calls.length}, ${percent(agreeing, calls.length)}`
      : `${name}: no calls`,
  );
}
