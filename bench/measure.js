import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

function execute({ name, cwd, env, exits = [0] }, [program, ...args]) {
  // Extra certificates add a fixed cost to every Node process, which would flatter the ratio to `node -e 0`.
  const { status, error } = spawnSync(program, args, {
    cwd,
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env },
    stdio: "ignore",
  });
  if (error || !exits.includes(status)) throw new Error(`${name} failed: ${error?.message ?? `exit ${status}`}`);
}

export function secondsOf(subject) {
  const start = performance.now();
  execute(subject, subject.command);
  return (performance.now() - start) / 1000;
}

/** Peak resident memory, as the kernel reports it to Python, which every Linux and macOS machine has. */
function megabytesOf(subject, scratch) {
  const report = path.join(scratch, "peak");
  const script = `import resource, subprocess, sys
code = subprocess.call(sys.argv[2:])
open(sys.argv[1], "w").write(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))
sys.exit(code)`;
  if (spawnSync("python3", ["--version"]).error) return void secondsOf(subject);
  execute(subject, ["python3", "-c", script, report, ...subject.command]);
  return Math.round(Number(fs.readFileSync(report, "utf8")) / (process.platform === "darwin" ? 2 ** 20 : 2 ** 10));
}

/** One round measures memory and warms the file cache; the timed rounds follow, each running every subject once. */
export function measureInTurn(subjects, runs, scratch) {
  const peaks = subjects.map((subject) => megabytesOf(subject, scratch));
  const rounds = Array.from({ length: runs }, () => subjects.map(secondsOf));
  return new Map(
    subjects.map(({ name }, index) => [
      name,
      { seconds: median(rounds.map((round) => round[index])), megabytes: peaks[index] },
    ]),
  );
}
