import { loadPrism } from "@ruby/prism";
import { expect, test } from "vitest";
import { readSqlSchema } from "../src/project/schema/sql-schema.ts";
import { toRawUtf8 } from "../src/ruby/encoding.ts";
import { LAYOUT_BY_TYPE } from "../src/ruby/prism/layouts.ts";
import { SourceFile } from "../src/ruby/source-file.ts";

const SAMPLE = String.raw`
  BEGIN { 1 }; END { 2 }; alias $a $b; alias größe b; undef c
  module A; class B::C < D; class << self; def self.e(f, (g, *), h = 1, *i, j, k:, l: 2, **m, &n) = super; end; end; end
  def o(...) = p(...)
  def q(**nil); yield 1; super(1) { }; return 1, 2; rescue A, B => @r then retry; else 1; ensure 2; end
  a = 1; a += 1; a ||= 1; a &&= 1; @a = @a; @a += 1; @a ||= 1; @@a = @@a; $a ||= $a; A = A; A::B ||= ::C
  a.b, a[0], *c, (d, @e) = 1.5, -2, 3r, 4i, 1234567
  a&.b += 1; a[1] ||= 2; { a:, "b": 1, **c }; [*a, :"b#{1}", "c#@a", /d#{1}/i, /e/, %x(f), 1..2, $1, $&, __FILE__, __LINE__]
  case a when 1, 2 then nil else self end; case a; in [1, *] | { b: ^a, **nil } => z if true then 1; in [*, 1, *] then 2; end
  for i in a do next end; while a do break end; until a do redo end; unless a then 1 else 2 end; a ? b : c; a and b or not c
  -> (a; b) { }; a { _1 + _2 }; a { it }; defined?(a); a rescue b; /(?<m>.)/ =~ a; a in b; 1 if (a..b)
  x = <<~TEXT
    é #{1}
  TEXT
`;
const PRISM_NAMES = { arguments: "arguments_", namespace: "parent" };

function describeValue(value, fieldOf, typeOf) {
  if (Array.isArray(value)) return value.map((each) => describeValue(each, fieldOf, typeOf));
  if (typeof value === "bigint") return Number(value);
  if (value === null || typeof value !== "object") return value;
  if ("validEncoding" in value) return value.value;
  const place = value.location ?? value;
  const span =
    place.end === undefined || place.startOffset !== undefined
      ? [place.startOffset, place.startOffset + place.length]
      : [place.start, place.end];
  const layout = LAYOUT_BY_TYPE.get(typeOf(value));
  return layout
    ? [layout.type, span, ...layout.fields.map((field) => describeValue(fieldOf(value, field), fieldOf, typeOf))]
    : span;
}

test("the lazy decoder gives the same tree as Prism's own", async () => {
  const theirs = (await loadPrism())(Buffer.from(SAMPLE), { partial_script: true });
  expect(theirs.errors).toEqual([]);
  const { tree } = new SourceFile("a.rb", toRawUtf8(SAMPLE));
  expect(new Set(tree.table.types).size).toBeGreaterThan(110);
  expect(
    describeValue(
      tree.root,
      (node, field) => node[field],
      (node) => node.type,
    ),
  ).toEqual(
    describeValue(
      theirs.value,
      (node, field) => node[PRISM_NAMES[field] ?? field],
      (node) => node.constructor.name,
    ),
  );
});

test.each([
  [
    "PostgreSQL",
    ["bigint", "text", "numeric"],
    `\\restrict abc\nCREATE FUNCTION f() AS $body$ CREATE TABLE decoy (a int); $body$;\nCREATE TABLE public.base (id bigint NOT NULL);\nCREATE UNLOGGED TABLE public.t (key text DEFAULT 'a\\' NOT NULL, "order" numeric(8,2), CONSTRAINT c CHECK ((a > 0))) INHERITS (public.base);`,
  ],
  [
    "MySQL",
    ["bigint", "varchar", "int"],
    "/*!40101 SET a */;\nCREATE TABLE `t` (`id` bigint NOT NULL, `key` varchar(9) NOT NULL DEFAULT 'it\\'s, (', `order` int DEFAULT NULL, PRIMARY KEY (`id`), KEY `i` (`key`)) ENGINE=InnoDB;",
  ],
  [
    "SQLite",
    ["integer", "varchar", "integer"],
    `CREATE TABLE IF NOT EXISTS "t" ("id" integer PRIMARY KEY NOT NULL, "key" varchar DEFAULT '' NOT NULL /* a, b */, [order] integer, FOREIGN KEY ("id") REFERENCES "u" ("id"));`,
  ],
])("a %s dump", (_, types, sql) => {
  const tables = readSqlSchema(sql);
  expect(tables.has("decoy")).toBe(false);
  expect([...tables.get("t").values()]).toEqual([
    { name: "id", type: types[0], isArray: false, isNullable: false, hasDefault: false },
    { name: "key", type: types[1], isArray: false, isNullable: false, hasDefault: true },
    { name: "order", type: types[2], isArray: false, isNullable: true, hasDefault: false },
  ]);
});
