import fs from "node:fs";
import { createRequire } from "node:module";
import { DefaultRubyVM } from "@ruby/wasm-wasi/dist/node";

const binary = createRequire(import.meta.url).resolve("@ruby/3.4-wasm-wasi/dist/ruby+stdlib.wasm");

/** Boots a real Ruby, and returns a function that runs a program there and gives what it left in `$out`. */
export async function bootRuby(libraries = []) {
  const { vm } = await DefaultRubyVM(await WebAssembly.compile(fs.readFileSync(binary)), {
    env: { SET: "set", EMPTY: "" },
  });
  vm.eval(`
    $VERBOSE = nil
    ${JSON.stringify(libraries)}.each { |name| require name }
    def run_program(hex)
      $out, $ticks = [], 0
      known = Object.constants
      begin
        eval([hex].pack("H*").force_encoding("UTF-8"), TOPLEVEL_BINDING.dup)
      rescue StandardError, ScriptError => error
        $out << "raised #{error.class}"
      end
      (Object.constants - known).each { |name| Object.send(:remove_const, name) }
      [*$out, *("#{$ticks} ticks" if $ticks > 0)].join("\n")
    end`);
  return (source) => vm.eval(`run_program("${Buffer.from(source).toString("hex")}")`).toString();
}
