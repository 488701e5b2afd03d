// The entries of an `Exclude`.
import path from "node:path/posix";
import picomatch from "picomatch";
import { once } from "../../support/collections.js";

/** Takes an absolute path with `/`, and the folder that the config in force takes paths to be relative to. */
export type Matcher = (file: string, base: string) => boolean;

/** A glob also covers everything below a folder that it matches. */
function matcherBelow(folder: string, glob: string): (file: string) => boolean {
  const prefix = folder.replace(/\/?$/, "/");
  // Compiling a glob is slow, and most paths lack even its plain text.
  const plainText = /[{([\\]/.test(glob) ? [] : glob.split(/[*?/]/);
  // Ruby takes braces around a single word for a choice too.
  const choices = glob.replace(/(?<!\\)\{([^{},\\]*)\}/g, "$1");
  // It takes parentheses for text, which picomatch does not.
  const globs = [choices, choices.replace(/(?<!\\)[()|+]/g, "[$&]")].flatMap((each) => [each, `${each}/**`]);
  const compiled = once(() => picomatch([...new Set(globs)], { dot: true, nonegate: true, posix: true }));
  return (file) => {
    if (!file.startsWith(prefix)) return false;
    const rest = file.slice(prefix.length);
    return plainText.every((part) => rest.includes(part)) && (rest === glob || compiled()(rest));
  };
}

/** `base` is the absolute folder that the glob is relative to. Its own name is no glob. */
export function globMatcher(glob: string, base: string): Matcher {
  const [, upwards = "", rest] = /^((?:\.\.(?:\/|$))*)(.*?)\/?$/s.exec(path.join(".", glob))!;
  const relative = matcherBelow(path.join(base, upwards), rest && rest !== "." ? rest : "**");
  if (!/^(?:[A-Z]:)?\/./i.test(glob)) return relative;
  const absolute = matcherBelow(glob.slice(0, glob.indexOf("/") + 1), glob.slice(glob.indexOf("/") + 1));
  return (file) => absolute(file) || relative(file);
}
