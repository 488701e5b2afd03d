import picomatch from "picomatch";
import { once } from "../support/collections.js";
import type { PathPattern } from "./rubocop.js";

/** A glob also covers everything below a folder that it matches. */
function matcherOf(pattern: PathPattern, root: string): (file: string) => boolean {
  if (typeof pattern !== "string") return (file) => pattern.test(`${root}/${file}`);
  const glob = pattern.replace(/^\.?\/|\/$/g, "") || "**";
  // Compiling a glob is slow, and most paths lack even its plain text.
  const plainText = /[!{([\\]/.test(glob) ? [] : glob.split(/[*?/]/);
  const compiled = once(() => picomatch([glob, `${glob}/**`], { dot: true }));
  return (file) => plainText.every((part) => file.includes(part)) && (file === glob || compiled()(file));
}

/** Whether a path, relative to the root, is included and not excluded. An empty `include` takes everything. */
export function pathFilter(
  root: string,
  include: readonly PathPattern[],
  exclude: readonly PathPattern[],
): (file: string) => boolean {
  const [included, excluded] = [
    include.map((pattern) => matcherOf(pattern, root)),
    exclude.map((pattern) => matcherOf(pattern, root)),
  ];
  return (file) =>
    (included.length === 0 || included.some((matches) => matches(file))) && !excluded.some((matches) => matches(file));
}
