import fs from "node:fs";
import { createRequire } from "node:module";
import { type ParseOutcome, readSerialized } from "./indexer.js";
import type { Allocate } from "./node-table.js";

/** A module's memory never shrinks, so one that has parsed this much is not kept. */
const LARGE_SOURCE_BYTES = 1_000_000;
/** Dense code takes about this much. The system backs only the pages that are written. */
const ROOM_PER_BYTE = 64;

interface PrismExports {
  readonly memory: WebAssembly.Memory;
  _initialize(): void;
  malloc(size: number): number;
  free(pointer: number): void;
  pm_buffer_new(): number;
  pm_buffer_value(buffer: number): number;
  pm_buffer_length(buffer: number): number;
  pm_buffer_free(buffer: number): void;
  pm_serialize_parse(buffer: number, source: number, length: number, options: number): void;
}

const enum RubyVersion {
  Latest = 0,
  Oldest = 1,
}

const OPTIONS = { size: 25, line: 4, version: 14, partialScript: 17 } as const;
const WASI_BAD_FILE = 8;

let compiled: WebAssembly.Module | undefined;
let instance: PrismExports | undefined;

/** The compiled parser. Worker threads are handed this one, so that they share its machine code. */
export function prismModule(shared?: WebAssembly.Module): WebAssembly.Module {
  compiled ??=
    shared ??
    new WebAssembly.Module(fs.readFileSync(createRequire(import.meta.url).resolve("@ruby/prism/src/prism.wasm")));
  return compiled;
}

function instantiate(): PrismExports {
  // Parsing needs no system calls, so stand-ins replace node:wasi and its start-up warning.
  const system = Object.fromEntries(
    WebAssembly.Module.imports(prismModule()).map(({ name }) => [
      name,
      (): number => (name === "random_get" ? 0 : WASI_BAD_FILE),
    ]),
  );
  const prism = new WebAssembly.Instance(prismModule(), { wasi_snapshot_preview1: system })
    .exports as unknown as PrismExports;
  prism._initialize();
  return prism;
}

function parseAs(version: RubyVersion, ruby: Uint8Array, allocate: Allocate): ParseOutcome {
  const prism = (instance ??= instantiate());
  // The memory would otherwise grow in thousands of steps, and each can set off a collection of the whole heap.
  if (ruby.length > LARGE_SOURCE_BYTES) prism.free(prism.malloc(ruby.length * ROOM_PER_BYTE));
  const output = prism.pm_buffer_new();
  const options = prism.malloc(OPTIONS.size + ruby.length);
  const memory = new Uint8Array(prism.memory.buffer, options, OPTIONS.size + ruby.length).fill(0, 0, OPTIONS.size);
  memory[OPTIONS.line] = 1;
  memory[OPTIONS.version] = version;
  memory[OPTIONS.partialScript] = 1;
  memory.set(ruby, OPTIONS.size);
  prism.pm_serialize_parse(output, options + OPTIONS.size, ruby.length, options);
  const serialized = Buffer.from(prism.memory.buffer, prism.pm_buffer_value(output), prism.pm_buffer_length(output));
  const outcome = readSerialized(serialized, allocate);
  prism.pm_buffer_free(output);
  prism.free(options);
  return outcome;
}

export function parse(ruby: Uint8Array, allocate: Allocate): ParseOutcome {
  try {
    const latest = parseAs(RubyVersion.Latest, ruby, allocate);
    if (!("failure" in latest)) return latest;
    const oldest = parseAs(RubyVersion.Oldest, ruby, allocate);
    return "failure" in oldest ? latest : oldest;
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    // A trap leaves the instance's stack pointer wrong for good.
    instance = undefined;
    return { failure: "nested too deeply for the parser: the limit is about 100 levels" };
  } finally {
    if (ruby.length > LARGE_SOURCE_BYTES) instance = undefined;
  }
}
