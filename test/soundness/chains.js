// Programs in which a constant passes through a chain of steps, and is or is not changed at the end.
import fc from "fast-check";

/**
 * Each step is an expression that gives the very object that `@` gives, and the definitions that it needs, which go
 * into a file of their own. `N` stands for the step's number, so that the same step can stand twice in a chain.
 */
export const STEPS = [
  // Calls
  ["sameN(@)", "def sameN(value) = value"],
  ["keyedN(item: @)", "def keyedN(other: nil, item:) = item"],
  ["restN(1, @)", "def restN(*values) = values.last"],
  ["optionsN(item: @)", "def optionsN(**options) = options[:item]"],
  ["secondN(*[1, @])", "def secondN(first, second) = second"],
  ["outerN(@)", "def innerN(value) = value\ndef outerN(...) = innerN(...)"],
  ["pairN(@).last", "def pairN(value)\n  return 1, value\nend"],
  ["earlyN(@)", "def earlyN(value)\n  [1].each { return value }\n  nil\nend"],
  ["savedN(@)", "def savedN(value)\n  raise 'no'\nrescue\n  value\nend"],
  ["send(:sentN, @)", "def sentN(value) = value"],
  ['send("#{:by}_nameN", @)', "def by_nameN(value) = value"],
  ["method(:boundN).call(@)", "def boundN(value) = value"],
  [
    "ChildN.new.passN(@)",
    "class BaseN\n  def passN(value) = value\nend\nclass ChildN < BaseN\n  def passN(value) = super\nend",
  ],
  [
    "SubN.new.takeN(item: @)",
    "class TopN\n  def takeN(item:) = item\nend\nclass SubN < TopN\n  def takeN(item:) = super\nend",
  ],
  ["[RelayN.new].first.relayN(@)", "class RelayN\n  def relayN(value) = value\nend"],
  ["AliasN.new.otherN(@)", "class AliasN\n  def firstN(value) = value\n  alias otherN firstN\nend"],
  [
    "ProxyN.new.hiddenN(@)",
    "class RealN\n  def hiddenN(value) = value\nend\nclass ProxyN\n  def method_missing(name, *given) = RealN.new.send(name, *given)\nend",
  ],
  ["GhostN.new.anythingN(@)", "class GhostN\n  def method_missing(name, value) = value\nend"],
  ["MadeN.new.madeN(@)", "class MadeN\n  define_method(:madeN) { |value| value }\nend"],
  [
    "FirstN.new.passN(@)",
    "class FirstN\n  def passN(value) = nil\nend\nmodule BeforeN\n  def passN(value) = super || value\nend\n[FirstN].each { |oneN| oneN.prepend(BeforeN) }",
  ],
  [
    "(raise(FailedN, @) rescue $!.itemN)",
    "class FailedN < StandardError\n  attr_reader :itemN\n  def initialize(item) = @itemN = item\nend",
  ],
  ["WriterN.new.putN(@)", "class WriterN\n  def itemN=(item)\n  end\n  def putN(item) = (self.itemN = item)\nend"],
  ["@.ownN", "module Kernel\n  def ownN = self\nend"],
  // Blocks and closures
  ["rowsN(@).first", "def rowsN(value)\n  return enum_for(:rowsN, value) unless block_given?\n  yield value\nend"],
  ["HeldN.new(@).then(&:itemN)", "class HeldN\n  attr_reader :itemN\n  def initialize(item) = @itemN = item\nend"],
  ["givenN { @ }", "def givenN = yield"],
  ["calledN { @ }", "def calledN(&block) = block.call"],
  ["passedN { @ }", "def lastN = yield\ndef passedN(&block) = lastN(&block)"],
  ["handN(@) { |valueN| valueN }", "def handN(value) = yield(value)"],
  ["bothN(@) { |_, valueN| valueN }", "def bothN(value) = yield(1, value)"],
  ["tupleN(@) { |_, valueN| valueN }", "def tupleN(value) = yield([1, value])"],
  ["blockN(@) { |valueN| valueN }", "def blockN(value, &block) = block.call(value)"],
  ["onN(@) { |valueN| valueN }", "def downN(value) = yield(value)\ndef onN(value, &block) = downN(value, &block)"],
  ["LaterN.new { @ }.runN", "class LaterN\n  def initialize(&block) = @block = block\n  def runN = @block.call\nend"],
  ["-> { @ }.call"],
  ["->(valueN) { valueN }.(@)"],
  ["PICK_N.call(@)", "PICK_N = ->(value) { value }"],
  ["@.then { |valueN| valueN }"],
  ["@.tap { }"],
  ["instance_exec(@) { |valueN| valueN }"],
  ["catch(:done) { throw :done, @ }"],
  ["loop { break @ }"],
  // Containers
  ["[@].first"],
  ["[1, @][1]"],
  ["[1, 2, 3, 4, @].reverse.fetch(0)"],
  ["{ item: @ }[:item]"],
  ["{ item: @ }.values.first"],
  ["{ item: @ }.to_a.first.last"],
  ["{ item: @ }.map { |_, valueN| valueN }.first"],
  ["{ item: @ }.transform_keys(&:to_s).fetch('item')"],
  ["{ a: { b: [@] } }.dig(:a, :b, 0)"],
  ["{ other: 1 }.merge(item: @)[:item]"],
  ["{ **{ item: @ } }[:item]"],
  ["[[:item, @]].to_h[:item]"],
  ["Hash[:item, @][:item]"],
  ["[1].to_h { |key| [key, @] }[1]"],
  ["[@].partition { true }.first.first"],
  ["[@].group_by { 1 }[1].first"],
  ["[@].each_slice(2).to_a.first.first"],
  ["[@].each_with_index.map { |valueN, _| valueN }.first"],
  ["[@].map.with_index { |valueN, _| valueN }.first"],
  ["[1].zip([@]).first.last"],
  ["[[@], [1]].transpose.first.first"],
  ["[1].flat_map { [@] }.first"],
  ["[[@]].map(&:first).first"],
  ["[[@]].inject(:+).first"],
  ["[[@]].sum([]).first"],
  ["[@].inject([]) { |allN, oneN| allN << oneN }.first"],
  ["[@].each_with_object({}) { |oneN, allN| allN[:item] = oneN }[:item]"],
  ["[@].lazy.map { |valueN| valueN }.first"],
  ["[@].each.next"],
  ["[[[[[[[@]]]]]]].first.first.first.first.first.first.first"],
  ["([] << @).pop"],
  ["([1] + [@]).last"],
  ["Array.new(1, @).first"],
  ["Array.new(1) { @ }.first"],
  ["Hash.new(@)[:any]"],
  ["{}.fetch(:none, @)"],
  ["(_, valueN = 1, @; valueN)"],
  ["(_, *restN = [1, @]; restN.first)"],
  ["(case { item: @ }\nin { item: valueN } then valueN\nend)"],
  ["(for valueN in [@] do end; valueN)"],
  ["(listN = []; otherN = listN; otherN << @; listN.first)"],
  ["(innerN = []; tableN = { list: innerN }; tableN[:list] << @; innerN.first)"],
  ["(tableN = Hash.new { |all, key| all[key] = [] }; tableN[:a] << @; tableN[:a].first)"],
  ["(listN = []; listN += [@]; listN.first)"],
  ["(listN = [1]; listN.map! { @ }; listN.first)"],
  ["(listN = []; fillN(listN, @); listN.first)", "def fillN(list, value) = list.push(value)"],
  ["(SHELF_N << @; SHELF_N.last)", "SHELF_N = []"],
  ["(Thread.current[:itemN] = @; Thread.current[:itemN])"],
  ["Queue.new.push(@).pop"],
  ["[@].partition.with_index { |valueN, _| break valueN }"],
  ["[[[@]]].flatten(1).first.first"],
  ["[[1, @]].transpose.last.first"],
  ["[@].sample(random: Random.new(1))"],
  ["{ item: @ }.to_proc.call(:item)"],
  ["{ item: 1 }.merge({ item: @ }) { |_, _, valueN| valueN }[:item]"],
  ["(listN = [[]]; listN.sample << @; listN.first.first)"],
  ["(listN = []; addN(listN, @); listN.first)", "def addN(*given) = given.first << given.last"],
  // Accessors and variables
  ["ListedN.new(@).itemN", "class ListedN\n  attr_reader(*[:itemN])\n  def initialize(item) = @itemN = item\nend"],
  [
    "OpenedN.new(@).itemN",
    "class OpenedN\n  def initialize(item) = @itemN = item\n  private\n  def itemN = @itemN\n  public :itemN\nend",
  ],
  [
    "namelessN.tap { |oneN| oneN.itemN = @ }.heldN",
    "def namelessN\n  Class.new do\n    attr_accessor :itemN\n    def heldN = @itemN\n  end.new\nend",
  ],
  [
    "unnamedN.new(@).itemN",
    "def unnamedN\n  Class.new do\n    attr_reader :itemN\n    def initialize(item) = @itemN = item\n  end\nend",
  ],
  [
    "singleN.tap { |oneN| oneN.itemN = @ }.heldN",
    "def singleN\n  one = Object.new\n  class << one\n    attr_writer :itemN\n    def heldN = @itemN\n  end\n  one\nend",
  ],
  ["FormN.new.tap { |formN| formN.query = @ }.query", "class FormN\n  attr_accessor :query\nend"],
  ["BoxN.new(@).itemN", "class BoxN\n  attr_reader :itemN\n  def initialize(item) = @itemN = item\nend"],
  ["SlotN.new.tap { |slotN| slotN.itemN = @ }.itemN", "class SlotN\n  attr_accessor :itemN\nend"],
  ['NamedN.new.tap { |oneN| oneN.public_send("#{:itemN}=", @) }.itemN', "class NamedN\n  attr_accessor :itemN\nend"],
  [
    "MassN.new(itemN: @).itemN",
    'class MassN\n  attr_accessor :itemN\n  def initialize(all) = all.each { |key, value| instance_variable_set("@#{key}", value) }\nend',
  ],
  ["PeekN.new(@).instance_variable_get(:@itemN)", "class PeekN\n  def initialize(item) = @itemN = item\nend"],
  [
    "ReadN.new(@).readN(:itemN)",
    "class ReadN\n  attr_reader :itemN\n  def initialize(item) = @itemN = item\n  def readN(name) = public_send(name)\nend",
  ],
  ["BagN.new.tap { |bagN| bagN.itemsN << @ }.itemsN.first", "class BagN\n  def itemsN = @itemsN ||= []\nend"],
  [
    "StackN.new.tap { |stackN| stackN << @ }.topN",
    "class StackN\n  def <<(value) = @topN = value\n  attr_reader :topN\nend",
  ],
  ["IndexN.new(@)[0]", "class IndexN\n  def initialize(item) = @itemN = item\n  def [](index) = @itemN\nend"],
  [
    "EachN.new(@).first",
    "class EachN\n  include Enumerable\n  def initialize(item) = @itemN = item\n  def each = yield(@itemN)\nend",
  ],
  [
    "FrontN.new(@).first",
    "class FrontN\n  extend Forwardable\n  def_delegators :@itemsN, :first\n  def initialize(item) = @itemsN = [item]\nend",
  ],
  ["SimpleDelegator.new([@]).first"],
  ["WrapN.new([@]).first", "class WrapN < SimpleDelegator\nend"],
  ["PairN.new(1, @).rightN", "PairN = Struct.new(:leftN, :rightN)"],
  ["RowN.new(1, @).to_a.last", "RowN = Struct.new(:leftN, :rightN)"],
  ["PointN.new(itemN: @).itemN", "PointN = Data.define(:itemN)"],
  ["OpenStruct.new(item: @).item"],
  ["OpenStruct.new.tap { |openN| openN.itemN = @ }.itemN"],
  ["($itemN = @; globalN)", "def globalN = $itemN"],
  // Modules
  ["(SettingsN.itemN = @; SettingsN.itemN)", "module SettingsN\n  class << self\n    attr_accessor :itemN\n  end\nend"],
  ["ToolsN.keepN(@)", "module ToolsN\n  module_function\n  def keepN(value) = value\nend"],
  [
    "HostN.new(@).mixedN",
    "module MixinN\n  def mixedN = @itemN\nend\nclass HostN\n  include MixinN\n  def initialize(item) = @itemN = item\nend",
  ],
  [
    "(SharedN.putN(@); SharedN.new.getN)",
    "class SharedN\n  def self.putN(value) = @@itemN = value\n  def getN = @@itemN\nend",
  ],
  ["Object.new.extend(ExtraN).extraN(@)", "module ExtraN\n  def extraN(value) = value\nend"],
  ["(nil || @)"],
  ["(true ? @ : nil)"],
  ["@.itself"],
];

/** Ways for other files to name the constant. */
const REFERENCES = [
  ["Source::VALUE"],
  ["Source.const_get(:VALUE)"],
  ["Source.send(:const_get, :VALUE)"],
  ['Source.const_get("#{:VAL}UE")'],
  ["Source.const_get(Source.constants.first)"],
  ["Source.handed", "module Source\n  def self.handed = VALUE\nend"],
  ["Heir.new.inherited", "class Heir\n  include Source\n  def inherited(value = VALUE) = value\nend"],
  ["OTHER_NAME", "OTHER_NAME = Source::VALUE"],
];

const KINDS = [
  {
    literal: "[1, 2]",
    changes: [" << 3", ".pop", "[0] = 3", ".map!(&:succ)"],
    reads: [".size", ".first", ".dup << 3", " + [3]"],
  },
  {
    literal: "{ a: 1 }",
    changes: ["[:b] = 2", ".merge!(b: 2)", ".delete(:a)"],
    reads: [".size", "[:a]", ".merge(b: 2).clear"],
  },
  { literal: '"text"', changes: [' << "s"', ".upcase!", '.replace("s")'], reads: [".size", ".upcase", '.dup << "s"'] },
];

/** `files` are in the order in which they load. */
export function programOf({ kind, reference, steps, ending, isChanged }) {
  const { literal, changes, reads } = KINDS[kind];
  const [start, setUp] = REFERENCES[reference];
  const numbered = steps.map((step, index) => STEPS[step].map((code) => code.replace(/_?N\b/g, `_${index}`)));
  // `@` before a word is an instance variable's.
  const value = numbered.reduce((inner, [code]) => code.replace(/@(?!\w)/, () => inner), start);
  const endings = isChanged ? changes : reads;
  const definitions = [setUp, ...numbered.map(([, definition]) => definition)].filter(Boolean);
  return {
    "lib/source.rb": `module Source\n  VALUE = ${literal}\nend\n`,
    ...Object.fromEntries(definitions.map((code, index) => [`lib/step_${index}.rb`, `${code}\n`])),
    "lib/use.rb": `(${value})${endings[ending % endings.length]}\n`,
  };
}

export const KIND_COUNT = KINDS.length;

export const chain = fc.record({
  kind: fc.nat(KINDS.length - 1),
  reference: fc.nat(REFERENCES.length - 1),
  steps: fc.array(fc.noBias(fc.nat(STEPS.length - 1)), { minLength: 1, maxLength: 4 }),
  ending: fc.nat(3),
  isChanged: fc.boolean(),
});
export const STRING_KIND = KINDS.findIndex(({ literal }) => literal === '"text"');
