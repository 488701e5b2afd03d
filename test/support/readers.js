// Bodies of a model with `tags` (an Array), `prefs` (a Hash) or `marks` (a Set), and what a repair makes of them.
// Each has a method `go`. Those in LOOKS must leave the record as it is.

export const LOOKS = [
  ["def go = tags.size", "def go = Array(tags).size"],
  ["def go = tags.empty?", "def go = tags.blank?"],
  ["def go = tags == []", "def go = Array(tags) == []"],
  ["def go = tags.is_a?(Array)", "def go = (tags || []).is_a?(Array)"],
  ['def go = "#{tags}"', 'def go = "#{Array(tags)}"'],
  ["def go = tags&.size", "def go = Array(tags).size"],
  ["def go = (tags || [1]).size", "def go = (Array(tags) || [1]).size"],
  ["def go = { tags: }.to_json", "def go = { tags: Array(tags) }.to_json"],
  ["def go = self[:tags].size", "def go = Array(self[:tags]).size"],
  ["def go = send(:tags).size", "def go = Array(send(:tags)).size"],
  ["def go = tags_was.size", "def go = Array(tags_was).size"],
  ["def tags = super.uniq\ndef go = tags.size", "def tags = Array(super).uniq\ndef go = tags.size"],
  ["def go = count(tags)\ndef count(list) = list.size", "def go = count(Array(tags))\ndef count(list) = list.size"],
  ["def go = prefs[:a]", "def go = (prefs || {})[:a]"],
  ["def go = { b: 2 }.merge(prefs)", "def go = { b: 2 }.merge(prefs || {})"],
  ["def go = {} == prefs", "def go = {} == (prefs || {})"],
  ["def go = marks.size", "def go = (marks || Set.new).size"],
  ["def go = (tags.first.upcase if tags.any?)", "def go = (tags.first.upcase if Array(tags).any?)"],
  ["def go = (tags.size if tags)", "def go = (Array(tags).size if Array(tags))"],
  [
    "def go\n  first = tags.first\n  [first, tags.size, tags.last]\nend",
    "def go\n  tags = Array(self.tags)\n  first = tags.first\n  [first, tags.size, tags.last]\nend",
  ],
  [
    "def go\n  before = tags.size\n  reload if persisted?\n  [before, tags.size]\nend",
    "def go\n  before = Array(tags).size\n  reload if persisted?\n  [before, Array(tags).size]\nend",
  ],
  [
    "def go\n  return unless tags.is_a?(Array)\n  tags.reject!(&:blank?)\n  tags.size\nend",
    "def go\n  tags = self.tags || []\n  return unless tags.is_a?(Array)\n  tags.reject!(&:blank?)\n  tags.size\nend",
  ],
  [
    "def go = of(self)\ndef of(one)\n  size = one.prefs.size\n  one.prefs['a'] + size if one.prefs['a']\nend",
    "def go = of(self)\ndef of(one)\n  prefs = one.prefs || {}\n  size = prefs.size\n  prefs['a'] + size if prefs['a']\nend",
  ],
  ["def go\n  list = tags\n  list = ['none'] if list.blank?\n  list.size\nend"],
  [
    "def go\n  list = tags\n  list = ['none'] if list.nil?\n  list.size\nend",
    "def go\n  list = Array(tags)\n  list = ['none'] if list.nil?\n  list.size\nend",
  ],
  [
    "def go\n  list = nil\n  list = tags if list.blank?\n  list.size\nend",
    "def go\n  list = nil\n  list = Array(tags) if list.blank?\n  list.size\nend",
  ],
  ["def go = attributes.reject { |key, value| !%w[tags].include?(key) || value.blank? }"],
  ["def go = attributes.compact_blank.key?('tags')"],
  [
    "def go = attributes.reject { |_, value| value.nil? }.key?('tags')",
    "def go = attributes.tap { |all| all[\"tags\"] ||= [] }.reject { |_, value| value.nil? }.key?('tags')",
  ],
  ["def go\n  tags.delete('z')\n  1\nend", "def go\n  tags&.delete('z')\n  1\nend"],
  [
    "def go = [self, nil].map { |one| other(one) }\ndef other(one) = one&.tags&.size",
    "def go = [self, nil].map { |one| other(one) }\ndef other(one) = (one && Array(one.tags))&.size",
  ],
  [
    "def go = attributes['id'] ? 1 : attributes.values.count([])",
    "def go = attributes['id'] ? 1 : attributes.tap { |all| all[\"tags\"] ||= [] }.values.count([])",
    "tags",
  ],
  [
    "validates :tags, length: { in: 0..3 }\ndef go = valid?",
    "validates :tags, length: { in: 0..3, allow_nil: true }\ndef go = valid?",
  ],
  [
    "validates :tags, presence: true, allow_nil: true\ndef go = valid?",
    "validates :tags, presence: true\ndef go = valid?",
  ],
  [
    "validates_inclusion_of :tags, :in => %w[a b]\ndef go = valid?",
    "validates_inclusion_of :tags, :in => %w[a b], :allow_nil => true\ndef go = valid?",
  ],
  ["validates :tags, length: { minimum: 1, maximum: 3 }\ndef go = tap(&:valid?).errors.to_a"],
  ["validates :tags, length: { maximum: 3 }\ndef go = valid?"],
  ["def go = self.class.where(tags: nil).count", "def go = self.class.where(tags: Set[nil, []]).count"],
  ["def go = self.class.where.not(tags: []).count", "def go = self.class.where.not(tags: Set[nil, []]).count"],
  ["def go = self.class.where.not(prefs: nil).count", "def go = self.class.where.not(prefs: [nil, {}]).count"],
  ["def go = self.class.pluck(:tags)", "def go = self.class.pluck(:tags).map { |stored| stored || [] }"],
  ["def go = self.class.all.flat_map(&:tags)", "def go = self.class.all.flat_map { |record| record.tags || [] }"],
  [
    "def go = as_json.values.count([])",
    '\n# JSON and XML show an empty value where a serialized attribute is nil.\ndef read_attribute_for_serialization(name)\n  value = super\n  value.nil? ? { "tags" => [] }[name.to_s] : value\nend\ndef go = as_json.values.count([])',
    "tags",
  ],
];

export const CHANGES = [
  ["def go\n  tags << 'x'\n  tags.size\nend", "def go\n  self.tags ||= []\n  tags << 'x'\n  tags.size\nend"],
  [
    "def go\n  prefs['x'] = 1\n  prefs['y'] ||= 2\nend",
    "def go\n  self.prefs ||= {}\n  prefs['x'] = 1\n  prefs['y'] ||= 2\nend",
  ],
  ["def go\n  marks << 'x'\n  1\nend", "def go\n  self.marks ||= Set.new\n  marks << 'x'\n  1\nend"],
  ["def go\n  list = tags\n  list << 'x'\nend", "def go\n  self.tags ||= []\n  list = tags\n  list << 'x'\nend"],
  [
    "def go\n  list = tags\n  add\n  list.size\nend\ndef add\n  tags << 'x'\nend",
    "def go\n  self.tags ||= []\n  list = tags\n  add\n  list.size\nend\ndef add\n  self.tags ||= []\n  tags << 'x'\nend",
  ],
  ["def go\n  tags&.push('x')\nend", "def go\n  self.tags ||= []\n  tags&.push('x')\nend"],
  ["def go\n  Array(tags) << 'x'\nend", "def go\n  self.tags ||= []\n  Array(tags) << 'x'\nend"],
  ["def go\n  tags << 'x' if tags\nend", "def go\n  self.tags ||= []\n  tags << 'x' if tags\nend"],
  [
    "def go\n  tags.size\n  (self.tags ||= []) << 'x'\nend",
    "def go\n  self.tags ||= []\n  tags.size\n  self.tags << 'x'\nend",
  ],
  [
    "def go\n  tags << 'x' unless tags.include?('x')\nend",
    "def go\n  self.tags ||= []\n  tags << 'x' unless tags.include?('x')\nend",
  ],
  [
    "def go\n  return if tags.include?('x')\n  tags << 'x'\nend",
    "def go\n  self.tags ||= []\n  return if tags.include?('x')\n  tags << 'x'\nend",
  ],
  ["def go\n  return if tags.empty?\n  tags << 'x'\nend", "def go\n  return if tags.blank?\n  tags << 'x'\nend"],
  ["def go\n  tags << 'x' if id\nend", "def go\n  if id\n    self.tags ||= []\n    tags << 'x'\n  end\nend"],
  [
    "def go\n  prefs['x'] = 1 if id\n  prefs['y'] = 1 unless id\nend",
    "def go\n  self.prefs ||= {}\n  prefs['x'] = 1 if id\n  prefs['y'] = 1 unless id\nend",
  ],
  ["def go = %w[x y].each { |tag| tags << tag }", "def go = %w[x y].each { |tag| self.tags ||= []; tags << tag }"],
  ["def go = tags << 'x'", "def go = (self.tags ||= []; tags) << 'x'"],
  [
    "def go\n  tags << 'x'\n  clear\n  tags << 'y'\nend\ndef clear = self.tags = nil",
    "def go\n  self.tags ||= []\n  tags << 'x'\n  clear\n  self.tags ||= []\n  tags << 'y'\nend\ndef clear = self.tags = nil",
  ],
  [
    "def go\n  tags << 'x'\nend\ndef tags=(list)\n  super(list + ['set'])\nend",
    "def go\n  self[:tags] ||= []\n  tags << 'x'\nend\ndef tags=(list)\n  super(list + ['set'])\nend",
  ],
  [
    "def prefs\n  self[:prefs] ||= {}\nend\ndef go = prefs.store('x', 1)",
    "def prefs\n  self[:prefs] ||= {}\n  self[:prefs]\nend\ndef go = prefs.store('x', 1)",
  ],
  [
    "def go\n  self.class.new.tags << 'x'\nend",
    "def go\n  self.class.new.tap { |record| record.tags ||= [] }.tags << 'x'\nend",
  ],
  ["def go = self.tags += ['x']", "def go = self.tags = Array(tags) + ['x']"],
  ["def go = self.tags -= id ? ['a'] : []", "def go = self.tags = Array(tags) - (id ? ['a'] : [])"],
];

const TYPES = { tags: "Array", prefs: "Hash", marks: "Set" };

export function attributeOf([body, , named]) {
  const name = named ?? /tags|prefs|marks/.exec(body)[0];
  return { name, type: TYPES[name] };
}
