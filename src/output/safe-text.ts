// Control characters, the marks that reorder a line, and the stand-ins for bytes outside UTF-8.
const UNSAFE = /(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069\ud800-\udfff]/gu;

/** One line of a user's text, with whatever could drive a terminal spelled out. */
export const safe = (text: string): string =>
  text.replace(UNSAFE, (char) => {
    const code = char.charCodeAt(0);
    return code > 0xff && code < 0xd800
      ? `\\u${code.toString(16)}`
      : `\\x${(code & 0xff).toString(16).padStart(2, "0")}`;
  });
