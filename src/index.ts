export * from "./api/index.js";
export type { RunReport } from "./output/json.js";
export { checkFixture } from "./library/check-fixture.js";
export { type RenameOptions, rename } from "./library/rename.js";
export { type RunOptions, run } from "./library/run.js";
