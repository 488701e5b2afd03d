// Types into one file through the language server, and measures its answers and its memory.
import { once } from "node:events";
import path from "node:path";
import { Client } from "../test/support/lsp-client.js";
import { median, secondsOf } from "./measure.js";

const READINGS = 5;
/** So many edits follow each other before a pause, in which the full answer is worked out. */
const BURST = 10;

/** Each is new to the server, and all but the last parse. */
const ADDITIONS = [
  (number) => `  # note ${number}\n`,
  (number) => `  def setting_${number} = ENV["SETTING_${number}"]\n`,
  (number) => `  LIST_${number} = [${number}]\n`,
  (number) => `  def reset_${number}\n    name = ${number}\n    save\n  end\n`,
  (number) => `  def unfinished_${number}(\n`,
];

export async function measureServer(folder, file, edits, start) {
  const nodeArgs = ["--expose-gc", "--require", path.join(import.meta.dirname, "report-memory.cjs")];
  const client = await new Client(folder, { nodeArgs }).start();
  const text = client.textOf(file);
  const places = [...text.matchAll(/^ {2}def /gm)].map(({ index }) => index);
  if (places.length === 0) throw new Error(`${file} has no method to type before`);
  const elapsed = async (work) => {
    const began = performance.now();
    await work();
    return (performance.now() - began) / 1000;
  };

  const opening = await elapsed(() => client.type(file));
  const [first, full, starts, memory] = [[], [], [], []];
  for (let number = 1; number <= edits; number++) {
    const burst = Math.ceil(number / BURST);
    const at = places[(burst * 7) % places.length];
    const isLast = number % BURST === 0;
    const addition = ADDITIONS[isLast ? burst % (ADDITIONS.length - 1) : number % ADDITIONS.length](number);
    first.push(await elapsed(() => client.type(file, text.slice(0, at) + addition + text.slice(at))));
    if (!isLast) continue;
    // An action waits for the full answer, and does not wait for a pause.
    full.push(first.at(-1) + (await elapsed(() => client.actionsAt(file, "", { only: ["source.fixAll"] }))));
    await client.refresh();
    starts.push(secondsOf(start));
    if (burst % Math.ceil(edits / BURST / READINGS) > 0) continue;
    client.process.send("memory");
    memory.push({ number, ...(await once(client.process, "message"))[0] });
  }
  await client.stop();
  if (client.messages.length > 0) throw new Error(`the server said: ${client.messages.join("; ")}`);
  const slow = first.toSorted((a, b) => a - b)[Math.floor(first.length * 0.95)];
  return { opening, first: median(first), slow, full: median(full), start: median(starts), memory };
}
