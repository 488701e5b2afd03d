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

/** The hunks as raw text, one character a byte. */
export const diffBody = ({ hunks }: FileDiff): string =>
  hunks
    .map(
      (hunk) =>
        `${hunkHeader(hunk)}\n${hunk.lines.map(({ sign, text }) => sign + text + (text.endsWith("\n") ? "" : `\n${NO_NEWLINE}\n`)).join("")}`,
    )
    .join("");

/** The exact bytes of a patch for `git apply` or `patch -p1`. */
export const patchOf = (diffs: readonly FileDiff[]): Buffer =>
  Buffer.from(diffs.map((diff) => toRawUtf8(fileHeader(diff)) + diffBody(diff)).join(""), "latin1");
