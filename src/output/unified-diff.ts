import { toRawUtf8 } from "../ruby/encoding.js";
import type { Hunk } from "./hunks.js";

export interface FileDiff {
  /** As printed. */
  readonly path: string;
  readonly created: boolean;
  readonly encoding: string;
  readonly hunks: readonly Hunk[];
}

export const NO_NEWLINE = "\\ No newline at end of file";

/** A name as git writes it: C-quoted if it has control characters or quotes, and closed by a tab if it has spaces. */
function headerName(name: string): string {
  if (!/[\p{Cc}"\\]/u.test(name)) return name.includes(" ") ? `${name}\t` : name;
  const octal = (char: string): string =>
    [...Buffer.from(char)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  return `"${name.replace(/["\\]/g, "\\$&").replace(/\p{Cc}/gu, octal)}"`;
}

export const fileHeader = ({ path, created }: FileDiff): string =>
  `--- ${created ? "/dev/null" : headerName(`a/${path}`)}\n+++ ${headerName(`b/${path}`)}\n`;

export function hunkHeader({ oldStart, newStart, lines }: Hunk): string {
  const range = (start: number, otherSign: string): string => {
    const count = lines.filter(({ sign }) => sign !== otherSign).length;
    return `${start + Math.sign(count)},${count}`;
  };
  return `@@ -${range(oldStart, "+")} +${range(newStart, "-")} @@`;
}

function* piecesOf({ hunks }: FileDiff): Generator<string> {
  for (const hunk of hunks) {
    yield `${hunkHeader(hunk)}\n`;
    for (const { sign, text } of hunk.lines) yield sign + text + (text.endsWith("\n") ? "" : `\n${NO_NEWLINE}\n`);
  }
}

/** The hunks as raw text, one character a byte. */
export const diffBody = (diff: FileDiff): string => [...piecesOf(diff)].join("");

/** The exact bytes of a patch for `git apply` or `patch -p1`. It is never one string, since it can be very long. */
export function patchOf(diffs: readonly FileDiff[]): Buffer {
  function* pieces(): Generator<string> {
    for (const diff of diffs) {
      yield toRawUtf8(fileHeader(diff));
      yield* piecesOf(diff);
    }
  }
  let [size, used] = [0, 0];
  for (const { length } of pieces()) size += length;
  const patch = Buffer.alloc(size);
  for (const piece of pieces()) used += patch.write(piece, used, "latin1");
  return patch;
}
