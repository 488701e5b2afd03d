// What counts as a word, for both ways of finding one.

export const enum Byte {
  Other,
  Word,
  Hash,
  /** After one of these, a `#` may turn out to have stood inside a literal that ends on its line. */
  EndsCommentText,
}

const MAX_COMMENT_TEXT = 200;
const [TAB, NEWLINE, SPACE, HASH, DOLLAR, AT_SIGN] = Buffer.from("\t\n #$@");

export const classOfByte = Uint8Array.from({ length: 256 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (code >= 0x80 || /\w/.test(character)) return Byte.Word;
  return code === HASH ? Byte.Hash : /[\n{"'`/)\]}|]/.test(character) ? Byte.EndsCommentText : Byte.Other;
});

const isWordAt = (bytes: Uint8Array, at: number): boolean => at < bytes.length && classOfByte[bytes[at]!] === Byte.Word;

/** The offset after a byte-order mark. */
export const startOfText = (bytes: Uint8Array): number =>
  bytes.length >= 3 && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;

/** The end of the words after a `#` that are surely a comment; none are, unless it starts its line. */
export function endOfCommentText(bytes: Uint8Array, hash: number): number {
  let before = hash - 1;
  while (before >= 0 && (bytes[before] === SPACE || bytes[before] === TAB)) before--;
  let end = hash + 1;
  if ((before >= 0 && bytes[before] !== NEWLINE) || end === bytes.length) return end;
  if (bytes[end] === AT_SIGN || bytes[end] === DOLLAR) return end;
  const limit = Math.min(end + MAX_COMMENT_TEXT + 1, bytes.length);
  for (; end < limit; end++) if (classOfByte[bytes[end]!] === Byte.EndsCommentText) return end;
  while (isWordAt(bytes, end - 1) && isWordAt(bytes, end)) end++;
  return end;
}

export function isInCommentText(bytes: Uint8Array, at: number): boolean {
  for (let hash = at - 1; hash >= 0 && hash >= at - MAX_COMMENT_TEXT - 1 && bytes[hash] !== NEWLINE; hash--) {
    if (bytes[hash] === HASH && endOfCommentText(bytes, hash) > at) return true;
  }
  return false;
}

export function isWholeWordAt(bytes: Uint8Array, at: number, word: Uint8Array): boolean {
  if (at < 0 || at + word.length > bytes.length) return false;
  for (let index = 0; index < word.length; index++) if (bytes[at + index] !== word[index]) return false;
  return !isWordAt(bytes, at + word.length) && startsWord(bytes, at);
}

export function startsWord(bytes: Uint8Array, at: number): boolean {
  const start = startOfText(bytes);
  return at === start || (at > start && !isWordAt(bytes, at - 1));
}
