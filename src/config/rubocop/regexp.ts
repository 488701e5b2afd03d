// Ruby's regexps, as far as patterns for paths use them. What JavaScript would read another way is refused.

/** The members of a character class, by escape or POSIX name. */
const SETS = new Map(
  Object.entries({
    "\\h": "0-9a-fA-F",
    "[:alnum:]": String.raw`\p{L}\p{Nd}`,
    "[:alpha:]": String.raw`\p{L}`,
    "[:blank:]": String.raw`\p{Zs}\t`,
    "[:digit:]": String.raw`\p{Nd}`,
    "[:lower:]": String.raw`\p{Ll}`,
    "[:punct:]": String.raw`\p{P}$+<=>\^\x60|~`,
    "[:space:]": String.raw`\s`,
    "[:upper:]": String.raw`\p{Lu}`,
    "[:word:]": String.raw`\p{L}\p{M}\p{Nd}\p{Pc}`,
    "[:xdigit:]": "0-9a-fA-F",
  }),
);
/** What is spelt another way outside a class. No path has a line break, so `\A` is `^`. */
const SPELLINGS = new Map(
  Object.entries({
    "\\A": "^",
    "\\z": "$",
    "\\Z": "$",
    "\\H": "[^0-9a-fA-F]",
    "{": "\\{",
    "}": "\\}",
    "]": "\\]",
  }),
);

const ESCAPE = String.raw`\\[pP]\{\w+\}|\\[^]`;
const CLASS = String.raw`\[\^?(?:\\[^]|\[:\w+:\]|[^\]\\])+\]`;
const MEMBER = new RegExp(String.raw`${ESCAPE}|\[:\w+:\]|&&|(?<=\\[dhsw])-|-(?=\\[dhsw])|\[`, "gu");
const TOKEN = String.raw`${ESCAPE}|${CLASS}|\(\?#[^)]*\)|\(\?[mix]*(?:-[mix]*)?[:)]|\{(?:\d+,?\d*|,\d+)\}|[^]`;

function refuse(token: string): never {
  throw new Error(`"${token}" is not supported`);
}

const literal = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;

function escapeOf(token: string): string {
  if (/^\\[^A-Za-z0-9]/.test(token)) return literal(token.slice(1));
  const property = /^\\p\{(\w+)\}$/.exec(token)?.[1]?.toLowerCase();
  return SETS.get(property ? `[:${property}:]` : token) ?? token;
}

function memberOf(token: string): string {
  if (token === "-") return literal(token);
  return token.startsWith("\\") ? escapeOf(token) : (SETS.get(token) ?? refuse(token));
}

function translate(token: string, isExtended: boolean): string {
  if (token.startsWith("(?#") || (isExtended && /^[\s#]/.test(token))) return "";
  if (SPELLINGS.has(token)) return SPELLINGS.get(token)!;
  if (token.startsWith("{,")) return `{0${token.slice(1)}`;
  if (/^\[./.test(token)) return `[${token.slice(1, -1).replace(MEMBER, memberOf)}]`;
  // `Regexp#to_s` writes such groups. Only `m`, which makes no difference to a path, can change midway.
  if (/^\(\?m?(?:-[mix]*)?:$/.test(token) && !isExtended) return "(?:";
  if (/^\(\?[mix-]/.test(token)) refuse(token);
  if (!token.startsWith("\\")) return token;
  return token === "\\h" || token.startsWith("\\p") ? `[${escapeOf(token)}]` : escapeOf(token);
}

/** From the text after `!ruby/regexp`, such as `/old_\h+/i`. Throws if it has no equal in JavaScript. */
export function regexpOf(text: string): RegExp {
  const [, whole = text, trailing = ""] = /^\/(.*)\/([mixn]*)\s*$/s.exec(text) ?? [];
  const [, leading = "", source = whole] = /^\(\?([mix]+)\)(.*)$/s.exec(whole) ?? [];
  const flags = leading + trailing;
  const isExtended = flags.includes("x");
  const tokens = new RegExp(isExtended ? `#.*|${TOKEN}` : TOKEN, "gu");
  return new RegExp(
    source.replace(tokens, (token) => translate(token, isExtended)),
    flags.includes("i") ? "iu" : "u",
  );
}
