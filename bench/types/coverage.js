// Counts how often the receiver is known, of the calls in app/ and lib/ that are named like a column.
import path from "node:path";
import { parseArgs } from "node:util";
import { callsIn, columnNamesOf, hasReceiver, isAppCode, percent, placeOf, receiversOf, withProject } from "./app.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { list: { type: "boolean" } } });
if (positionals.length === 0) {
  console.error("usage: node bench/types/coverage.js DIR... [--list]");
  process.exit(2);
}

function count({ app, project }) {
  const columns = columnNamesOf({ app, project });
  const calls = app
    .allFiles()
    .filter(isAppCode)
    .flatMap(callsIn)
    .filter((call) => hasReceiver(call) && columns.has(call.name));
  const unknown = calls.filter(({ receiver }) => !receiversOf(receiver, project));
  if (values.list) for (const call of unknown) console.log(`${placeOf(call)} ${call.file.text(call).split("\n")[0]}`);
  return { calls: calls.length, known: calls.length - unknown.length };
}

const report = (name, { calls, known }) =>
  console.log(calls > 0 ? `${name}: ${known} of ${calls}, ${percent(known, calls)}` : `${name}: no such calls`);

const total = { calls: 0, known: 0 };
for (const folder of positionals) {
  const counts = await withProject(folder, count);
  report(path.basename(path.resolve(folder)), counts);
  total.calls += counts.calls;
  total.known += counts.known;
}
if (positionals.length > 1) report("all", total);
