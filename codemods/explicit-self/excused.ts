import { disablersOf } from "../../src/ruby/disabled-lines.js";
import type { Node } from "../../src/ruby/node.js";
import type { Place, SourceFile } from "../../src/ruby/source-file.js";
import { memoizeWeakly } from "../../src/support/collections.js";

const disablersIn = memoizeWeakly((file: SourceFile) => disablersOf(file, { cop: "Lint/UselessAssignment" }));

/** The comment that disables `Lint/UselessAssignment` on any line of an assignment. */
export const commentExcusing = ({ file, start, end }: Node): Place | undefined => disablersIn(file)(start, end);
