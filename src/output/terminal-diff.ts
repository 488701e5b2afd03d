// A diff for people: decoded, with control characters spelled out and the changed words marked.
import { diffArrays } from "diff";
import type { Colors } from "picocolors/types.js";
import { display } from "../ruby/encoding.js";
import type { Hunk } from "./hunks.js";
import { safe } from "./safe-text.js";
import { type FileDiff, fileHeader, hunkHeader } from "./unified-diff.js";

const MAX_WORD_EDITS = 100;

const wordsOf = (line: string): string[] => line.match(/[\p{L}\p{N}_]+|\s+|./gu) ?? [];

function markWords(removed: string, added: string, colors: Colors): [string, string] {
  const parts = diffArrays(wordsOf(removed), wordsOf(added), { maxEditLength: MAX_WORD_EDITS });
  if (!parts) return [removed, added];
  const side = (hidden: "added" | "removed"): string =>
    parts
      .map((part) =>
        part[hidden] ? "" : part.added || part.removed ? colors.inverse(part.value.join("")) : part.value.join(""),
      )
      .join("");
  return [side("added"), side("removed")];
}

function renderHunk(hunk: Hunk, encoding: string, colors: Colors): string[] {
  const texts = hunk.lines.map(({ text }) => safe(display(text, encoding).replace(/\r?\n$/, "")));
  const signs = hunk.lines.map(({ sign }) => sign).join("");
  for (const { 1: removed = "", 2: added = "", index } of signs.matchAll(/(-+)(\+*)/g)) {
    for (let offset = 0; offset < Math.min(removed.length, added.length); offset++) {
      const [from, to] = [index + offset, index + removed.length + offset];
      [texts[from], texts[to]] = markWords(texts[from]!, texts[to]!, colors);
    }
  }
  const paint = { " ": String, "-": colors.red, "+": colors.green };
  return [colors.cyan(hunkHeader(hunk)), ...hunk.lines.map(({ sign }, index) => paint[sign](sign + texts[index]!))];
}

export function renderDiff(diff: FileDiff, colors: Colors): string {
  const header = fileHeader(diff)
    .trimEnd()
    .split("\n")
    .map((line) => colors.bold(safe(line.trimEnd())));
  return `${[...header, ...diff.hunks.flatMap((hunk) => renderHunk(hunk, diff.encoding, colors))].join("\n")}\n`;
}
