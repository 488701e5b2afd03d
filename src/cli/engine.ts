import v8 from "node:v8";

const BASELINE_WASM = ["--no-wasm-dynamic-tiering", "--no-wasm-tier-up"];
const SHORT_RUN_BYTES = 2_000_000;
const HUGE_RUN_BYTES = 30_000_000;
/** V8 prints an error for a flag that it does not know, so a later version is left as it is. */
const LAST_KNOWN_VERSION = 14;

/**
 * V8 is tuned for programs that run for minutes. In a short run its optimizing compilers cost more than they win
 * back, and they take their time from the threads that parse. Call this before the parser is compiled, and as late as
 * that allows: Node's own modules load more slowly once a flag has changed.
 */
export function tuneEngine(bytes: number): void {
  const [major = 0, minor] = process.versions.v8.split(".").map(Number);
  if (major > LAST_KNOWN_VERSION) return;
  const flags: string[] = [];
  if (major === 11 && minor === 3)
    flags.push(...BASELINE_WASM, "--max-inlined-bytecode-size-cumulative=100", "--interrupt-budget=200000");
  // Later versions win their compiling back within a run on a whole app.
  else if (major >= 12 && bytes < SHORT_RUN_BYTES)
    flags.push(...BASELINE_WASM, "--invocation-count-for-maglev=2000", "--invocation-count-for-turbofan=12000");
  // By default the heap may grow to several times what is alive before it is collected.
  if (bytes > HUGE_RUN_BYTES) flags.push("--heap-growing-percent=30");
  for (const flag of flags) v8.setFlagsFromString(flag);
}
