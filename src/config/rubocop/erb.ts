// RuboCop runs its config through ERB, which is code and so is left out.

const LINES_WITH_TAGS = /^.*?<%[^]*?%>(?:.*?<%[^]*?%>)*.*$/gm;
/** The usual way to exclude what git ignores, which is not rewritten anyway. */
const ASKS_GIT = /<%[^%]*\bgit (?:status|ls-files)\b[^%]*--ignored/;

export interface LostLine {
  readonly line: number;
  /** The top-level key and the nearest one, at or above the line. A tag that starts its line may write any. */
  readonly section?: string;
  readonly key?: string;
}

const lastKey = (text: string, pattern: RegExp): string | undefined => [...text.matchAll(pattern)].at(-1)?.[1];

/** The text with those lines blank, and which of them would have written something. */
export function withoutErb(original: string): { text: string; lost: LostLine[] } {
  const lost: LostLine[] = [];
  if (!original.includes("%>")) return { text: original, lost };
  const text = original.replace(LINES_WITH_TAGS, (lines: string, offset: number) => {
    const written = lines.replace(/<%(?!=)[^]*?%>/g, "").replace(/(?:^|\s)#.*/, "");
    const before = original.slice(0, offset);
    const sinceLastEnd = before.split(/<%-?\s*end\b/).at(-1)! + lines;
    if (written.trim() && !ASKS_GIT.test(sinceLastEnd)) {
      const upToHere = written.startsWith("<%") ? "" : before + written;
      lost.push({
        line: before.split("\n").length,
        section: lastKey(upToHere, /^["']?([\w/]+)["']?:/gm),
        key: lastKey(upToHere, /^ *["']?([\w/]+)["']?:/gm),
      });
    }
    return lines.replace(/.+/g, "");
  });
  return { text, lost };
}
