import { defineConfig } from "vitest/config";

const project = (name, include, testTimeout, exclude = []) => ({
  test: { name, include, exclude, testTimeout, hookTimeout: testTimeout },
});

// The timeouts only stop a hang; no test measures time.
export default defineConfig({
  test: {
    projects: [
      project("unit", ["test/**/*.test.js"], 180_000, [
        "test/rails/**",
        "test/install/**",
        "test/hooks/**",
        "test/editors/**",
      ]),
      project("rails", ["test/rails/*.test.js"], 1_200_000),
      project("install", ["test/install/*.test.js"], 600_000),
      project("editors", ["test/editors/*.test.js"], 600_000),
      project("hooks", ["test/hooks/*.test.js"], 600_000),
    ],
  },
});
