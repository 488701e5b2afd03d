// Source is held as "raw" text, one character a byte, so that Prism's offsets index it and no byte is ever re-encoded.
import { isUtf8 } from "node:buffer";

export const BYTE_ORDER_MARK = "\xEF\xBB\xBF";

const NON_ASCII = /[\x80-\uffff]/;
/** Haml writes it after `-#`. */
const MAGIC_COMMENT = /^(?:#![^\n]*\n|-)?[ \t]*#[^\n]*?coding\s*[:=]\s*([\w.-]+)/i;
const DECODER_LABELS: Record<string, string> = {
  cp932: "shift_jis",
  cp51932: "euc-jp",
  eucjp: "euc-jp",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
};
// Bytes outside UTF-8 travel through strings as lone surrogates, which no real text contains.
const ESCAPED_BYTE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export const isAscii = (text: string): boolean => !NON_ASCII.test(text);
export const toBytes = (raw: string): Buffer => Buffer.from(raw, "latin1");
export const toRawUtf8 = (text: string): string => (isAscii(text) ? text : Buffer.from(text).toString("latin1"));

export function utf16Label(raw: string): "utf-16le" | "utf-16be" | undefined {
  if (/^(?:\xFF\xFE|[^\0]\0[^\0]\0)/.test(raw)) return "utf-16le";
  return /^(?:\xFE\xFF|\0[^\0]\0[^\0])/.test(raw) ? "utf-16be" : undefined;
}

/** The encoding that a magic comment names, or UTF-8. */
export function declaredEncoding(raw: string): string {
  const name = MAGIC_COMMENT.exec(raw.slice(0, 1024))?.[1]?.toLowerCase();
  return !name || name.startsWith("utf-8") ? "utf-8" : name;
}

/** Raw text as a string that `encode` turns back into the same bytes. */
export function decode(raw: string, encoding: string): string {
  if (isAscii(raw)) return raw;
  const bytes = toBytes(raw);
  if (encoding === "utf-8" && isUtf8(bytes)) return bytes.toString();
  return raw.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPED_BYTE_BASE + byte.charCodeAt(0)));
}

export function encode(text: string): string {
  if (isAscii(text)) return text;
  return text
    .split(ESCAPED_BYTE)
    .map((part, index) => (index % 2 ? String.fromCharCode(part.charCodeAt(0) - ESCAPED_BYTE_BASE) : toRawUtf8(part)))
    .join("");
}

export const fitsEncoding = (text: string, encoding: string): boolean =>
  encoding === "utf-8" || text.split(ESCAPED_BYTE).every((part, index) => index % 2 === 1 || isAscii(part));

/** Raw text as a person would read it. It cannot be turned back into bytes. */
export function display(raw: string, encoding = "utf-8"): string {
  if (isAscii(raw)) return raw;
  try {
    return new TextDecoder(DECODER_LABELS[encoding] ?? encoding, { ignoreBOM: true }).decode(toBytes(raw));
  } catch {
    return raw;
  }
}

/** The text of a file that is not Ruby (SQL, YAML, a lock file), however an editor saved it. */
export const plainText = (raw: string): string =>
  new TextDecoder(utf16Label(raw) ?? "utf-8").decode(toBytes(raw)).replace(/\r\n?/g, "\n");
