import type { Codemod } from "../src/codemod/index.js";
import envFetch from "./env-fetch/index.js";
import explicitSelf from "./explicit-self/index.js";
import freezeConstants from "./freeze-constants/index.js";
import nullableSerialize from "./nullable-serialize/index.js";

/** Where two findings overlap, the earlier codemod goes first. */
export const BUILT_IN_CODEMODS: readonly Codemod[] = [explicitSelf, freezeConstants, envFetch, nullableSerialize];
