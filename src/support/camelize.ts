export const camelize = (word: string): string =>
  word.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
