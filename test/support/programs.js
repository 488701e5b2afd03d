// Generators of small Ruby programs that print what they compute, for the property tests.
import fc from "fast-check";

const pick = fc.constantFrom;
const ENV_READ = pick('ENV["SET"]', "ENV['UNSET']", 'ENV["EMPTY"]', '::ENV["UNSET"]', 'ENV[ "SET" ]');
const ATOM = pick("nil", "1", '"é🍰"', ":a", "[]", "tick", "(seen = tick)", '"#{tick}"');

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    ENV_READ,
    ATOM,
    fc.tuple(ENV_READ, tie("expression")).map(([read, other]) => `${read} || ${other}`),
    fc.tuple(tie("expression"), pick("||", "&&", "||\n"), tie("expression")).map((parts) => parts.join(" ")),
    fc
      .tuple(tie("expression"), pick("to_s", "inspect", "upcase", "nil?", "size"))
      .map(([value, method]) => `(${value}).${method}`),
    fc.tuple(ENV_READ, pick(".upcase", "&.upcase", ".to_i")).map((parts) => parts.join("")),
    fc.tuple(tie("expression"), tie("expression"), tie("expression")).map(([a, b, c]) => `((${a}) ? (${b}) : (${c}))`),
    tie("expression").map((value) => `[1].map { ${value} }`),
    tie("expression").map((value) => `"<#{${value}}>"`),
    tie("expression").map((value) => `(${value} rescue :rescued)`),
  ),
}));

const LIST = pick(
  "[1, 2]",
  "%w[a é]",
  "1, 2",
  "[1] + [2]",
  "[3, 1].sort",
  "[1].map do |n|\n  n\nend",
  "[\n  1, # one\n]",
);
/** Ways for a list to reach other code; `@` stands for the list. */
const ROUTE = pick(
  "@",
  "@.dup",
  "same(@)",
  "[@].first",
  "{ a: @ }[:a]",
  "(nil || @)",
  "Box.new(@).list",
  "(@ + [0])",
  "@.each {}",
  "[*@]",
  "keyed(list: @)",
  "given { @ }",
  "Array(@)",
  "(x = @; x)",
  "@.clone",
);
const ACTION = pick(
  ".size",
  ".first",
  " << 9",
  ".pop",
  ".sort_by!(&:to_s)",
  ".map(&:to_s)",
  ".then { |list| list.clear }",
  "[0] = 7",
);

const constant = fc.tuple(LIST, fc.array(fc.tuple(fc.array(ROUTE, { maxLength: 4 }), ACTION), { maxLength: 2 }));

const PRELUDE = `def tick = ($ticks += 1)
def same(value) = value
def keyed(list:) = list
def given = yield
def show
  $out << yield.inspect
rescue NoMethodError, KeyError
  $out << "unset"
rescue => error
  $out << error.class.name
end
class Box
  attr_reader :list
  def initialize(list) = @list = list
end
`;

/** A program that leaves its results in `$out`. Unset variables may fail with either of two errors. */
export const program = fc
  .tuple(fc.array(expression, { maxLength: 4 }), fc.array(constant, { maxLength: 3 }))
  .map(([expressions, constants]) => {
    const lines = constants.flatMap(([value, uses], index) => [
      `LIST${index} = ${value}`,
      ...uses.map(
        ([routes, action]) =>
          `show { ${routes.reduce((inner, route) => route.replace("@", () => inner), `LIST${index}`)}${action} }`,
      ),
      `show { LIST${index} }`,
    ]);
    return `${PRELUDE}${[...lines, ...expressions.map((value) => `show { ${value} }`)].join("\n")}\n`;
  });

/** How an editor may have saved a text. */
export const WAYS_TO_SAVE = {
  plain: (text) => text,
  crlf: (text) => text.replaceAll("\n", "\r\n"),
  mixed: (text) => text.split("\n").reduce((all, line, index) => `${all}${index % 2 ? "\r\n" : "\n"}${line}`),
  bom: (text) => `\uFEFF${text}`,
  "no final newline": (text) => text.replace(/\n$/, ""),
  tabs: (text) => text.replace(/^( {2})+/gm, (spaces) => "\t".repeat(spaces.length / 2)),
};
