// Generates small programs of several files, in which one read of ENV stands in random surroundings.
import fc from "fast-check";

const pick = fc.constantFrom;

/** `@` stands for the read. Half of these crash on nil. */
const USE = fc.oneof(
  pick(
    "@.upcase",
    '@.split(",")',
    '@ + "!"',
    "Integer(@)",
    "(@).strip.size",
    "@.include?(tick.to_s)",
    "@.sub(/s/) { tick.to_s }",
  ),
  pick(
    "@",
    "[@, tick]",
    '"<#{@}>"',
    '@ || "default"',
    "@ || tick",
    "(@ or tick)",
    "@ || false || tick",
    '@ || ENV["OTHER"] || tick',
    "nil || @ || []",
    "(@ || 5).to_s",
    "@ || raise(ArgumentError)",
    "[@ || (seen = tick), seen]",
    "[1].map { @ || _1 }",
    "[1].map { @ || it }",
    "[1, 2].map { [@ || (next tick)] }",
    "[1, 2].each { @ || (break tick) }",
    "@ ||\n  tick",
    "@&.upcase",
  ),
);

const ERROR = pick("NoMethodError", "NameError", "TypeError", "KeyError", "IndexError", "ArgumentError");

/** Each step takes the code so far, and gives the code that runs it and what has to be defined for that. */
const PASSES = [
  (code, n) => [`step${n}`, `def step${n}\n${code}\nend`],
  (code, n) => [`Step${n}.new.run${n}`, `class Step${n}\ndef run${n}\n${code}\nend\nend`],
  (code, n) => [`Step${n}.run${n}`, `module Step${n}\ndef self.run${n}\n${code}\nend\nend`],
  (code, n) => [
    `Step${n}.new.value`,
    `class Step${n}\nattr_reader :value\ndef initialize\n@value = (${code})\nend\nend`,
  ],
  (code, n) => [`Step${n}.new.send(:run${n})`, `class Step${n}\ndef run${n}\n${code}\nend\nend`],
  (code, n) => [`Step${n}.new.then(&:run${n})`, `class Step${n}\ndef run${n}\n${code}\nend\nend`],
  (code, n) => [`Step${n}.new.method(:run${n}).call`, `class Step${n}\ndef run${n}\n${code}\nend\nend`],
  (code, n) => [`Step${n}.new.go${n}`, `class Step${n}\ndef run${n}\n${code}\nend\nalias go${n} run${n}\nend`],
  (code, n) => [`"#{Step${n}.new}"`, `class Step${n}\ndef to_s\n(${code}).inspect\nend\nend`],
  (code, n) => [
    `Step${n}.new.run${n}`,
    `module Part${n}\ndef run${n}\n${code}\nend\nend\nclass Step${n}\ninclude Part${n}\nend`,
  ],
  (code, n) => [
    `Step${n}.new.run${n}`,
    `class Base${n}\ndef run${n}\n${code}\nend\nend\nclass Step${n} < Base${n}\ndef run${n} = super\nend`,
  ],
  (code, n) => [`STEP${n}.call`, `STEP${n} = lambda do\n${code}\nend`],
  (code, n) => [`step${n}`, `def step${n}\nbegin\n${code}\nensure\ntick\nend\nend`],
];
const rescuing = (error) => [
  (code) => [`begin\n${code}\nrescue ${error}\n:rescued\nend`],
  (code) => [`begin\n${code}\nrescue => error\nerror.class\nend`],
  (code) => [`suppress(${error}) do\n${code}\nend`],
  (code, n) => [`guard${n} do\n${code}\nend`, `def guard${n}\nyield\nrescue ${error}\n:guarded\nend`],
];
const STEP = fc.oneof(
  { weight: 3, arbitrary: pick(...PASSES) },
  { weight: 1, arbitrary: ERROR.chain((error) => pick(...rescuing(error))) },
);

const SUPPORT = `def tick = ($ticks += 1)
def suppress(error)
  yield
rescue error
  :suppressed
end
`;

/** The files of a program, in the order in which they load. The last one leaves the result in `$out`. */
export const envProgram = fc.tuple(USE, fc.array(STEP, { maxLength: 5 })).map(([use, steps]) => {
  const files = { "lib/support.rb": SUPPORT };
  let code = use.replace("@", 'ENV["SUBJECT"]');
  steps.forEach((step, index) => {
    const [call, definition] = step(code, index);
    if (definition) files[`lib/step${index}.rb`] = `${definition}\n`;
    code = call;
  });
  return { ...files, "main.rb": `$out << (${code}).inspect\n` };
});
