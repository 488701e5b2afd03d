// A failure at any point leaves each file whole.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BIN, REPOSITORY, cli, exec, lockFile, makeProject, read, snapshot } from "./support/project.js";

const [OLD, NEW] = ["A = [1]\n", "A = [1].freeze\n"];
const THREE = { Gemfile: "", "a.rb": OLD, "b.rb": OLD, "c.rb": OLD };
const MODEL = {
  Gemfile: "",
  "Gemfile.lock": lockFile("6.1.7"),
  "app/models/a.rb": "class A < ActiveRecord::Base\n  serialize :a, Array\nend\n",
};

function writeWith(fault, files) {
  const root = makeProject(files);
  const env = { ...process.env, FAULT: fault };
  const result = exec(
    process.execPath,
    ["--require", path.join(REPOSITORY, "test/support/inject-fault.cjs"), BIN, "--write"],
    root,
    { env },
  );
  return { ...result, root, files: snapshot(root) };
}

test("the mode and the owner are kept", () => {
  const root = makeProject(THREE);
  const file = path.join(root, "a.rb");
  if (process.getuid() === 0) fs.chownSync(file, 1234, 5678);
  fs.chmodSync(file, 0o2751);
  const { mode, uid, gid } = fs.statSync(file);
  cli(root, ["--write"]);
  expect(read(root, "a.rb")).toBe(NEW);
  expect(fs.statSync(file)).toMatchObject({ mode, uid, gid });
});

test.each(["writeFileSync:2:ENOSPC", "fsyncSync:2:EIO", "renameSync:2:EXDEV", "fchmodSync:2:EPERM"])(
  "%s costs one file its edit",
  (fault) => {
    expect(writeWith(fault, THREE)).toEqual(
      expect.objectContaining({
        status: 2,
        stdout: "changed a.rb\nchanged c.rb\n",
        stderr: expect.stringContaining("b.rb: error: not written: injected fault"),
        files: { ...THREE, "a.rb": NEW, "c.rb": NEW },
      }),
    );
  },
);

test("a write that runs out of room half way leaves the old file", () => {
  const files = { Gemfile: "", "a.rb": OLD + "# padding\n".repeat(5000) };
  const root = makeProject(files);
  expect(exec("sh", ["-c", 'ulimit -f 8; exec "$0" "$1" --write', process.execPath, BIN], root).status).toBe(2);
  expect(snapshot(root)).toEqual(files);
});

test("a read-only file is reported and left", () => {
  const root = makeProject(THREE);
  fs.chmodSync(path.join(root, "b.rb"), 0o444);
  expect(cli(root, ["--write"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("b.rb: error: not written: it is read-only"),
  });
  expect(snapshot(root)).toEqual({ ...THREE, "a.rb": NEW, "c.rb": NEW });
});

test("a file that was saved meanwhile is left", () => {
  const { status, stderr, files } = writeWith("fsyncSync:2:b.rb", THREE);
  expect([status, files["b.rb"]]).toEqual([2, `${OLD}# saved meanwhile\n`]);
  expect(stderr).toContain("changed since it was read");
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s waits for the current file, and leaves nothing behind", (signal, status) => {
  expect(writeWith(`fsyncSync:2:${signal}`, THREE)).toEqual(
    expect.objectContaining({ status, files: { ...THREE, "a.rb": NEW, "b.rb": NEW } }),
  );
});

test("a kill leaves each file old or new, and the next run finishes", () => {
  const { signal, files, root } = writeWith("renameSync:2:SIGKILL", THREE);
  expect([signal, files]).toMatchObject(["SIGKILL", { "a.rb": NEW, "b.rb": OLD, "c.rb": OLD }]);
  expect(cli(root, ["--write"]).stdout).toBe("changed b.rb\nchanged c.rb\n");
});

describe("a call and its coder", () => {
  test.each(["writeFileSync:1:ENOSPC", "writeFileSync:2:ENOSPC", "mkdirSync:1:EACCES"])(
    "neither lands after %s",
    (fault) => {
      const { status, files, root } = writeWith(fault, MODEL);
      expect([status, files, fs.readdirSync(path.join(root, "app"))]).toEqual([2, MODEL, ["models"]]);
    },
  );

  test("a file that appears in the coder's place is not overwritten", () => {
    const coder = "app/coders/nullable_serializer.rb";
    expect(writeWith(`linkSync:1:${coder}`, MODEL)).toEqual(
      expect.objectContaining({ status: 2, files: { ...MODEL, [coder]: "# saved meanwhile\n" } }),
    );
  });

  test("both land in spite of Ctrl-C", () => {
    expect(writeWith("linkSync:1:SIGINT", MODEL).files["app/models/a.rb"]).toContain("NullableSerializer");
  });
});

test("a closed pipe ends quietly", () => {
  const root = makeProject({
    Gemfile: "",
    "a.rb": Array.from({ length: 9000 }, (_, index) => `a${index} = ENV["A"]\n`).join(""),
  });
  const result = exec("bash", ["-c", 'set -o pipefail; "$0" "$1" --quiet | head -1', process.execPath, BIN], root);
  expect(result).toMatchObject({ status: 0, stdout: "--- a/a.rb\n", stderr: "" });
});
