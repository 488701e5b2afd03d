import type { Node } from "../../src/ruby/node.js";
import type { Place } from "../../src/ruby/source-file.js";

const SWITCH = /#\s*(?:rubocop|standard)\s*:\s*(disable|todo|enable)\b([^#]*?)(?:\s--\s|$|(?=#))/g;
const COVERS_THE_RULE = /(?:^|[\s,])(?:all|Lint|(?:Lint\/)?UselessAssignment)(?:$|[\s,])/;

/** The comment that disables `Lint/UselessAssignment` for an assignment: on one of its lines, or in a range. */
export function commentExcusing(write: Node): Place | undefined {
  const { file } = write;
  const [firstLine, lastLine] = [file.lineAt(write.start), file.lineAt(write.end)];
  let range: Place | undefined;
  for (const comment of file.tree!.comments) {
    const { start } = comment;
    const line = file.lineAt(start);
    if (line > lastLine) break;
    const isOnOwnLine = file.raw.slice(file.lineSpanAt(start).start, start).trim() === "";
    for (const [, action, rules = ""] of file.text(comment).matchAll(SWITCH)) {
      if (!COVERS_THE_RULE.test(rules)) continue;
      if (line >= firstLine && action !== "enable") return { file, start };
      if (isOnOwnLine) range = action === "enable" ? undefined : { file, start };
    }
  }
  return range;
}
