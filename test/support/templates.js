// Generators of Haml and Slim in which `hit(1)` stands only where Ruby runs, and `miss(1)` only where it does not.
import fc from "fast-check";

/** Lines that stand alone. A tab is one more level of indentation. */
const LEAVES = {
  haml: [
    "= hit(1)",
    "- hit(1)",
    "-hit(1) # miss(1)",
    "~ hit(1)",
    "!= hit(1)",
    "&= hit(1)",
    "== miss(1) #{hit(1)}",
    "& miss(1) #{hit(1)}",
    "miss(1) à #{hit(1)} à",
    "#{hit(1)} miss(1)",
    "a \\#{miss(1)} \\\\#{hit(1)}",
    "\\= miss(1)",
    "%p= hit(1)",
    "%p = miss(1)",
    "%p== miss(1) #{hit(1)}",
    "%p= = miss(1)",
    "%p<>!= hit(1)",
    "%p.a#b miss(1) #{hit(1)}",
    "%br/",
    "%a{a: hit(1), b: '}', c: \"#{hit(1)}}\"} miss(1)",
    "%a{a: hit(1), # } miss(1)\nb: { c: hit(1) }\n}= hit(1)",
    "%a{hit(1), :b => %w[} '], :c => /}'/}",
    "%a{**hit(1)}",
    "%a(a='miss(1)' b=\"#{hit(1)}\"\n\t\tc=name d) miss(1)",
    "%a[hit(1), :b]{c: hit(1)}(d=@e)",
    "= list hit(1),\n\t\thit(1),\n\thit(1)",
    "%p= list hit(1),\n\thit(1)",
    "- list ?,\nmiss(1)",
    "= list(hit(1), |\n\thit(1)) + |\n\n\thit(1) |\n%hr",
    "%p= |\n\thit(1) |\n%hr",
    "miss(1) |\n\t- miss(1) #{hit(1)} |\n%hr",
    "-# #{miss(1)}\n\t= miss(1)\n\n\t\t\t- if",
    "/ miss(1) #{hit(1)}",
    "!!! 5",
    ":ruby\n\tif hit(1) # miss(1)\n\t\ta = <<TEXT\n\t\t\tmiss(1) #{hit(1)}\n\tTEXT\n\n\tend",
    ":javascript\n\tmiss(1) |\n\t\t- miss(1) #{hit(1)} \\#{miss(1)}",
    ":plain\n\t#{list(1,\n\t\thit(1))}",
    ":erb\n\t<% if hit(1) %>miss(1) #{miss(1)}\n\t<%= hit(1) %><%# miss(1) %><% end %>",
  ],
  slim: [
    "= hit(1)",
    "- hit(1)",
    "-hit(1) # miss(1)",
    "==<> hit(1)",
    "p = hit(1)",
    "p.a#b== hit(1)",
    "p.w-1/2.md:flex=> hit(1)",
    "p miss(1) à #{hit(1)} à\n\t- miss(1) #{hit(1)}",
    "p #{{hit(1)}} \\#{miss(1)} #{ miss(1)",
    "| miss(1) #{hit(1)}\n\n\t= miss(1)",
    "' miss(1)",
    "br/",
    "doctype miss(1)",
    "a href=hit(1) miss(1)",
    "a href = list(1, hit(1)) b==hit(1) = hit(1)",
    "a class=hit(1),hit(1)",
    "a href=list(1,\n\t\thit(1)) miss(1)",
    'a b=\'miss(1)\' c="#{list("", hit(1))}"',
    'a b="miss(1) \\\n\t#{hit(1)}\nmiss(1)"',
    "a(b=hit(1) c\n\td=hit(1)\n) miss(1)",
    "a [b=hit(1)] = hit(1)",
    "a *hit(1) *{b: hit(1)}",
    "*hit(1) miss(1)",
    "li: a href=hit(1) : b = hit(1)",
    "= list hit(1),\n\t\thit(1)",
    "- a = hit(1) + \\\nhit(1)",
    "/ #{miss(1)}\n\t= miss(1)",
    "/! miss(1)\n\t#{hit(1)}",
    "ruby:\n\tif hit(1) # miss(1)\n\t\ta = <<TEXT\n\t\t\tmiss(1) #{hit(1)}\n\tTEXT\n\n\tend",
    'javascript type="#{hit(1)}":\n\tmiss(1)\n\t\t- miss(1) #{hit(1)}',
    "div: css:\n\ta { b: #{hit(1)} }",
  ],
};

/** Lines with others nested where `_` stands. Those in Ruby's blocks are given with the number of blocks. */
const SHARED_NESTS = [
  ["- if hit(1)\n\t_", 1],
  ["- unless hit(1)\n\t_\n- else\n\t_", 1],
  ["- if hit(1)\n- elsif hit(1)\n\t_\n\n- else\n\t_", 1],
  ["- case hit(1)\n- when hit(1)\n\t_\n- else\n\t_", 1],
  ["- case hit(1)\n\t- when 1\n\t\t_\n\t- when 2\n\t\t_", 1],
  ["- case hit(1)\n- in [a]\n\t_", 1],
  ["- begin\n\t_\n- rescue Error => error\n\t_\n- ensure\n\t_", 1],
  ["- hit(1).each do |a, b|\n\t_", 1],
  ["- hit(1).each do | a |\n\t_", 1],
  ["- list.each do |a| # miss(1)\n\t_\n\t= 1", 1],
  ["= form hit(1),\n\t\ta: 1 do |f|\n\t_", 1],
  ["- while hit(1)\n\t_\n\t= 1", 1],
];
const NESTS = {
  haml: [
    ...SHARED_NESTS,
    ["- a = if hit(1)\n\t_\n- else\n\t_", 1],
    ["= if hit(1)\n\t_\n- else\n\t_", 1],
    [".a{b: hit(1),\n\t\t\tc: 1}\n\t_", 0],
    ["/\n\t_", 0],
    ["/[if miss(1)]\n\t_", 0],
  ],
  slim: [
    ...SHARED_NESTS,
    ["= form hit(1)\n\t_\n\tbr", 1],
    ["p = form hit(1)\n\tbr\n\t_", 1],
    ["- if hit(1)\n\t_\n/ miss(1)\n- else\n\t_", 1],
    [".a b=hit(1)\n\t_", 0],
    ["<b c='#{hit(1)}'> miss(1)\n\t_", 0],
    ["/[if miss(1)]\n\t_", 0],
  ],
};

/** Gives a function from the number of blocks around the lines to their text, in which each `hit` has that number. */
function linesIn(dialect, levelsLeft) {
  const leaf = fc.constantFrom(...LEAVES[dialect]).map((text) => (depth) => text.replaceAll("hit(1)", `hit(${depth})`));
  if (levelsLeft === 0) return leaf;
  const inner = linesIn(dialect, levelsLeft - 1);
  const nest = fc.tuple(fc.constantFrom(...NESTS[dialect]), inner).map(
    ([[text, blocks], nested]) =>
      (depth) =>
        text
          // These stand in a header, and are not asked for their depth.
          .replaceAll("hit(1)", "hit(-1)")
          .replace(/^(\t+)_$/gm, (_, tabs) => nested(depth + blocks).replace(/^(?=.)/gm, tabs)),
  );
  return fc
    .array(fc.oneof(leaf, nest), { minLength: 1, maxLength: 3 })
    .map((parts) => (depth) => parts.map((part) => part(depth)).join("\n"));
}

export const templateIn = (dialect) => linesIn(dialect, 2).map((lines) => `${lines(0).replaceAll("\t", "  ")}\n`);

const DAMAGE = fc.constantFrom(..."\n\n  \t|,\\#{}()[]'\"=-%:/.*<&!?", " |", "#{", "\n  ", "\r\n", "");

/** A template after a few slips of the hand. */
export const damagedTemplateIn = (dialect) =>
  fc
    .tuple(templateIn(dialect), fc.array(fc.tuple(fc.nat(), DAMAGE, fc.nat(2)), { minLength: 1, maxLength: 3 }))
    .map(([template, slips]) =>
      slips.reduce((text, [place, typed, lost]) => {
        const at = place % (text.length + 1);
        return text.slice(0, at) + typed + text.slice(at + lost);
      }, template),
    );
