const quoteForShell = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** The command with these arguments, as it is typed in a shell. */
export const commandLine = (words: readonly string[]): string =>
  ["rails-codemod", ...words.map(quoteForShell)].join(" ");
