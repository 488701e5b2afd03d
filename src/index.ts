export * from "./api/index.js";
export type { RunReport } from "./output/json.js";
export { checkFixture } from "./run/check-fixture.js";
export { type RunOptions, run } from "./run/run.js";
