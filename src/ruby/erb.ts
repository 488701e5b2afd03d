const TAG = /<%(={1,2}|-|#|%)?([^]*?)(?:([-=]?%>)|$)/g;

/**
 * The Ruby of an ERB template, with everything else blanked so that offsets stay those of the template.
 * A tag ends in a line break, which closes a `# comment` inside it.
 */
export function rubyOfErb(template: string): string {
  let ruby = "";
  for (const match of template.matchAll(TAG)) {
    const [, indicator = "", code = "", closing] = match;
    if (indicator === "#" || indicator === "%" || !closing) continue;
    ruby += " ".repeat(match.index + 2 + indicator.length - ruby.length) + code + "\n;";
  }
  return ruby;
}
