import type { Span } from "./node.js";

const TAG = /<%(={1,2}|-|#|%)?([^]*?)(?:([-=]?%>)|$)/g;

/** The code in each tag of an ERB template. */
export function* tagsOfErb(template: string): Generator<Span & { readonly isPrinted: boolean }> {
  for (const match of template.matchAll(TAG)) {
    const [, indicator = "", code = "", closing] = match;
    if (indicator === "#" || indicator === "%" || !closing) continue;
    const start = match.index + 2 + indicator.length;
    yield { start, end: start + code.length, isPrinted: indicator.startsWith("=") };
  }
}

/**
 * The Ruby of an ERB template, with everything else blanked so that offsets stay those of the template.
 * A tag ends in a line break, which closes a `# comment` inside it.
 */
export function rubyOfErb(template: string): string {
  let ruby = "";
  for (const { start, end } of tagsOfErb(template))
    ruby += " ".repeat(start - ruby.length) + template.slice(start, end) + "\n;";
  return ruby;
}
