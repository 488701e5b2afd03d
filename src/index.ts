export * from "./api/index.js";
export type { RunReport } from "./output/json.js";
export { checkFixture } from "./library/check-fixture.js";
export { type RunOptions, run } from "./library/run.js";
