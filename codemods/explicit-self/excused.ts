import type { Node } from "../../src/api/index.js";
import { type Place, type SourceFile, disablersOf, memoizeWeakly } from "../../src/toolkit/index.js";

const disablersIn = memoizeWeakly((file: SourceFile) => disablersOf(file, { cop: "Lint/UselessAssignment" }));

/** The comment that disables `Lint/UselessAssignment` on any line of an assignment. */
export const commentExcusing = ({ file, start, end }: Node): Place | undefined => disablersIn(file)(start, end);
