import picomatch from "picomatch";
import { withSlashes } from "../files/paths.js";
import { once } from "../support/collections.js";

type Matcher = (file: string) => boolean;

/** `!(a|b)` is a glob of its own. */
const NEGATED = /^!(?!\()/;

/** A glob also covers everything below a folder that it matches. */
function matcherOf(pattern: string): Matcher {
  const glob = withSlashes(pattern).replace(/^\.?\/|\/$|^\.$/g, "") || "**";
  // Compiling a glob is slow, and most paths lack even its plain text.
  const plainText = /[!{([\\]/.test(glob) ? [] : glob.split(/[*?/]/);
  const compiled = once(() => picomatch([glob, `${glob}/**`], { dot: true }));
  return (file) => plainText.every((part) => file.includes(part)) && (file === glob || compiled()(file));
}

/** The last pattern that matches decides, as in a `.gitignore`; one that starts with `!` says no. */
function listMatcher(patterns: readonly string[], otherwise: boolean): Matcher {
  const rules = patterns.map((each) => ({ says: !NEGATED.test(each), matches: matcherOf(each.replace(NEGATED, "")) }));
  return (file) => rules.findLast(({ matches }) => matches(file))?.says ?? otherwise;
}

/** Whether a path is included and not excluded. An `include` that names nothing to take takes everything. */
export function globFilter(include: readonly string[] = [], exclude: readonly string[] = []): Matcher {
  const takesAll = include.every((pattern) => NEGATED.test(pattern));
  const [isIncluded, isExcluded] = [listMatcher(include, takesAll), listMatcher(exclude, false)];
  return (file) => isIncluded(file) && !isExcluded(file);
}

export const unmatchedAmong = (patterns: readonly string[], files: readonly string[]): string[] =>
  patterns.filter((pattern) => !NEGATED.test(pattern) && !files.some(matcherOf(pattern)));
