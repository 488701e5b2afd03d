import { describe, expect, test } from "vitest";
import { run } from "../../src/library/run.ts";
import { read, writeFiles } from "../support/project.js";
import { brief, serverOn } from "../support/server.js";

const [FILE, ORDER] = ["lib/a.rb", "app/models/order.rb"];
const SERIALIZED = "class Order < ApplicationRecord\n  serialize :coupons, type: Array\n  LIMITS = [1]\nend\n";

async function textsAfter(client, name, place, title) {
  const action = (await client.actionsAt(name, place)).find((each) => each.title.startsWith(title));
  return action && client.textsAfter(action.edit);
}

describe("quick fixes", () => {
  test.each([
    ["astral characters", 'puts "😀é", ENV["é😀"], 1\n', 'puts "😀é", ENV.fetch("é😀", nil), 1\n'],
    ["CRLF", '# é\r\nputs ENV["A"]\r\n', '# é\r\nputs ENV.fetch("A", nil)\r\n'],
    ["a byte-order mark", '\uFEFFputs ENV["A"]\n', '\uFEFFputs ENV.fetch("A", nil)\n'],
    [
      "another encoding",
      '# coding: euc-jp\nputs "日本", ENV["A"]\n',
      '# coding: euc-jp\nputs "日本", ENV.fetch("A", nil)\n',
    ],
  ])("land on their place in a buffer with %s", async (_, before, after) => {
    const client = await serverOn();
    await client.type(FILE, before);
    expect(await textsAfter(client, FILE, "ENV", "Fix:")).toEqual({ [FILE]: after });
  });

  test("land on their place in a file that is saved in Shift JIS", async () => {
    const client = await serverOn({
      [FILE]: Buffer.from('# coding: shift_jis\nputs "\x93\xfa\x96\x7b", ENV["A"]\n', "latin1"),
    });
    await client.type(FILE, '# coding: shift_jis\nputs "日本", ENV["A"]\n');
    expect((await textsAfter(client, FILE, "ENV", "Fix:"))[FILE]).toContain('puts "日本", ENV.fetch("A", nil)\n');
  });

  test("are not offered after a carriage return that editors count differently", async () => {
    const client = await serverOn();
    expect(await client.type(FILE, 'puts "a\rb"\nputs ENV["A"]\n')).toHaveLength(1);
    expect(await client.actionsAt(FILE, "ENV")).toEqual([]);
  });

  test("fix one finding, also where it overlaps another", async () => {
    const client = await serverOn();
    await client.type(FILE, 'puts ENV[ENV["A"]]\n');
    const fixes = await client.actionsAt(FILE, "ENV", { only: ["quickfix"] });
    const texts = fixes.filter(({ isPreferred }) => isPreferred).map(({ edit }) => client.textsAfter(edit)[FILE]);
    expect(texts.sort()).toEqual([
      expect.stringMatching(/^puts ENV\.fetch\(ENV\["A"\]/),
      expect.stringMatching(/^puts ENV\[ENV\.fetch\("A"/),
    ]);
  });

  test("offer a held edit as such, and never as the preferred one", async () => {
    const client = await serverOn();
    await client.type(FILE, "A = [1]\nA << 2\n");
    const [held] = await client.actionsAt(FILE, "A =");
    expect(held).toMatchObject({
      title: "Apply held edit: A is mutable; changed by `<<` at lib/a.rb:2",
      isPreferred: false,
    });
    expect(client.textsAfter(held.edit)).toEqual({ [FILE]: "A = [1].freeze\nA << 2\n" });
  });

  test("create the file that an edit needs, and edit the readers with it, as a run would", async () => {
    const client = await serverOn({
      [ORDER]: SERIALIZED.replace("  LIMITS = [1]\n", ""),
      [FILE]: "puts Order.first.coupons.size\n",
      ".rails-codemod.yml": "codemods: { nullable-serialize: { readers: repair } }\n",
    });
    const [{ relatedInformation }] = await client.type(ORDER);
    expect(relatedInformation.map(({ location }) => client.nameOf(location.uri))).toContain(FILE);
    expect(await client.actionsAt(ORDER, "serialize", { only: ["source.fixAll"] })).toEqual([]);
    const texts = await textsAfter(client, ORDER, "serialize", "Fix (2 files)");
    const { files } = await run({ cwd: client.root, write: true });
    expect(files).toHaveLength(3);
    expect(texts).toEqual(Object.fromEntries(files.map(({ path }) => [path, read(client.root, path)])));
  });

  test("rest on the disk as it is at that moment", async () => {
    const client = await serverOn({ [FILE]: "A = [1]\n", "lib/b.rb": "puts 1\n" });
    await client.type(FILE);
    writeFiles(client.root, { "lib/b.rb": "A << 2\n" });
    expect((await client.actionsAt(FILE, "A")).map(({ title }) => title.split(":")[0])).toEqual([
      "Apply held edit",
      "Suppress freeze-constants on this line",
    ]);
  });

  test("are not offered while a RuboCop config cannot be read", async () => {
    const client = await serverOn({ ".rubocop.yml": "AllCops:\n  Exclude: [\n" });
    await client.type(FILE, 'puts ENV["A"]\n');
    expect(await client.actionsAt(FILE, "ENV")).toEqual([]);
    expect(client.messages).toEqual([expect.stringContaining(".rubocop.yml")]);
  });
});

describe("fix all", () => {
  const fixAll = async (client, name) =>
    (await client.actionsAt(name, "", { only: ["source.fixAll"] })).map(({ edit }) => client.textsAfter(edit));

  test("makes every pass, and leaves what is held", async () => {
    const client = await serverOn();
    await client.type(FILE, 'A = [1]\nA << 2\nB = ["é", ENV["B"]]\n');
    expect(await fixAll(client, FILE)).toEqual([
      { [FILE]: 'A = [1]\nA << 2\nB = ["é", ENV.fetch("B", nil)].freeze\n' },
    ]);
    await client.type(FILE, "A = [1]\nA << 2\n");
    expect(await fixAll(client, FILE)).toEqual([]);
  });

  test("creates the coder, which then counts though it is not saved", async () => {
    const client = await serverOn({ [ORDER]: SERIALIZED });
    await client.type(ORDER);
    const [{ edit }] = await client.actionsAt(ORDER, "", { only: ["source.fixAll.rails-codemod"] });
    expect(Object.keys(client.textsAfter(edit))).toEqual(["app/coders/nullable_serializer.rb", ORDER]);
    await client.apply(edit);
    await client.type(ORDER, SERIALIZED);
    expect((await fixAll(client, ORDER)).map(Object.keys)).toEqual([[ORDER]]);
  });

  test("leaves out what needs a new file, for an editor that cannot create one", async () => {
    const client = await serverOn({ [ORDER]: SERIALIZED }, { capabilities: { workspace: { workspaceEdit: {} } } });
    await client.type(ORDER);
    expect(await fixAll(client, ORDER)).toEqual([{ [ORDER]: SERIALIZED.replace("[1]", "[1].freeze") }]);
    expect(await textsAfter(client, ORDER, "serialize", "Fix:")).toBeUndefined();
  });
});

describe("suppressing", () => {
  const [HERE, NEXT] = ["rails-codemod:disable env-fetch", "rails-codemod:disable-next env-fetch"];

  test.each([
    ["lib/a.rb", 'puts ENV["A"]\r\n', `puts ENV["A"] # ${HERE}\r\n`],
    ["lib/a.rb", 'if a\n  puts ENV["A"] # why\nend\n', `if a\n  puts ENV["A"] # why # ${HERE}\nend\n`],
    ["lib/a.rb", 'puts ENV["A"], "one\ntwo"\n', `# ${NEXT}\nputs ENV["A"], "one\ntwo"\n`],
    ["lib/a.rb", 'puts "a" \\\n  "#{ENV["A"]}" \\\n  "c"\n', `# ${NEXT}\nputs "a" \\\n  "#{ENV["A"]}" \\\n  "c"\n`],
    ["lib/a.rb", 'puts <<~T\n  a\n  #{f(ENV["A"])}\nT\n', `# ${NEXT}\nputs <<~T\n  a\n  #{f(ENV["A"])}\nT\n`],
    ["app/views/a/b.html.erb", '<b><%= f ENV["A"] %></b>\n', `<b><%= f ENV["A"] %><%# ${HERE} %></b>\n`],
    ["app/views/a/b.html.erb", '  <% f ENV["A"] %>\n', `  <%# ${NEXT} %>\n  <% f ENV["A"] %>\n`],
    ["app/views/a/b.html.erb", '<%\n  f ENV["A"]\n%>\n', `<%\n  f ENV["A"] # ${HERE}\n%>\n`],
    ["config/a.yml", 'a: >\n  x\n  <%= f(ENV["A"],\n 1) %>\n', `a: >\n  x\n  <%= f(ENV["A"], # ${HERE}\n 1) %>\n`],
    ["config/a.yml", 'a: |\n  <% f ENV["A"] %>\n', `a: |\n  <% f ENV["A"] %><%# ${HERE} %>\n`],
    ["config/a.yml", 'a: |\n  <%= f ENV["A"] %>\n', `a: |\n  <%= f ENV["A"] %><%# ${HERE} %>\n`],
    ["app/views/a/b.html.haml", '%p\n  = f ENV["A"]\n', `%p\n  -# ${NEXT}\n  = f ENV["A"]\n`],
    [
      "app/views/a/b.html.haml",
      '- if a\n  b\n- elsif f ENV["A"]\n  c\n',
      `-# ${NEXT}\n- if a\n  b\n- elsif f ENV["A"]\n  c\n`,
    ],
    ["app/views/a/b.html.slim", 'p\n  = f ENV["A"]\n', `p\n  / ${NEXT}\n  = f ENV["A"]\n`],
  ])("in %s: %j", async (name, before, after) => {
    const client = await serverOn();
    expect(brief(await client.type(name, before))).toEqual([expect.stringContaining("env-fetch fix")]);
    expect(await textsAfter(client, name, "ENV", "Suppress env-fetch")).toEqual({ [name]: after });
    expect(await client.type(name, after)).toEqual([]);
  });

  test("is offered once for a line, says how far it reaches, and leaves a block's body alone", async () => {
    const client = await serverOn();
    await client.type(FILE, 'f(ENV["A"], ENV["B"]) do # why\n  g ENV["C"], "one\ntwo"\nend\n');
    const offered = async (place) =>
      (await client.actionsAt(FILE, place)).filter(({ title }) => /^Suppress/.test(title));
    expect(await offered("g ENV")).toMatchObject([{ title: "Suppress env-fetch in this statement" }]);
    const actions = await offered("f(");
    expect(actions).toMatchObject([{ title: "Suppress env-fetch on this line" }]);
    await client.apply(actions[0].edit);
    expect(brief(client.diagnosticsOf(FILE))).toEqual(["2 env-fetch fix"]);
  });
});
