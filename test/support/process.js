// Loads without Vitest, so that scripts can use it too.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

export function exec(command, args, cwd, options = {}) {
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, { cwd, maxBuffer: Infinity, ...options });
  if (error && error.code !== "EPIPE") throw error;
  return { status, signal, bytes: stdout, stdout: String(stdout), stderr: String(stderr) };
}
