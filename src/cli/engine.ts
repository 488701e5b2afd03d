import v8 from "node:v8";

const HUGE_RUN_BYTES = 30_000_000;

/**
 * V8 is tuned for programs that run for minutes. In a run of seconds its optimizing compilers cost more than they win
 * back, and they take their time from the threads that parse. Call this before the parser is compiled, and as late as
 * that allows: Node's own modules load more slowly once a flag has changed.
 */
export function tuneEngine(bytes: number): void {
  const flags = ["--no-wasm-dynamic-tiering", "--no-wasm-tier-up", "--max-inlined-bytecode-size-cumulative=100"];
  // Later versions have dropped this flag, and would print an error.
  if (process.versions.v8.startsWith("11.3.")) flags.push("--interrupt-budget=200000");
  // By default the heap may grow to several times what is alive before it is collected.
  if (bytes > HUGE_RUN_BYTES) flags.push("--heap-growing-percent=30");
  for (const flag of flags) v8.setFlagsFromString(flag);
}
