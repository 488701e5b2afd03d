# frozen_string_literal: true

# Prints the constants and methods of the installed Rails, private ones too, as JSON.
require "json"
require "logger"
require "tmpdir"
require "rails"
%w[active_record/railtie active_storage/engine action_mailer/railtie active_job/railtie action_controller/railtie
   action_view/railtie sqlite3].each { |file| require file }

GEMS = Gem.loaded_specs.values.select { |spec| spec.name.match?(/\A(?:acti(?:on|ve)\w+|railties)\z/) }.map(&:full_gem_path)
ROOTS = %w[AbstractController ActionController ActionDispatch ActionMailer ActionView ActiveJob ActiveModel ActiveRecord
           ActiveStorage ActiveSupport Arel Mime Rails].freeze
# These run something when they are loaded.
SCRIPTS = %r{/templates/|/(?:cli|all|tasks|test_help|autorun|commands|engine/commands|ruby_version_check)\.rb\z}
NAME = Module.instance_method(:name)

def in_rails?(method) = method.source_location&.first&.start_with?(*GEMS)

def boot(root)
  ENV["RAILS_ENV"] = Rails.env = "test"
  ENV["DATABASE_URL"] = "sqlite3::memory:"
  config = Object.const_set(:App, Class.new(Rails::Application)).config
  config.root = root
  config.load_defaults Rails.version[/\d+\.\d+/]
  config.eager_load = true
  config.secret_key_base = "a" * 64
  config.logger = Logger.new(nil)
  config.active_storage.service_configurations = {}
  App.initialize!
end

def loads?(file)
  require file
  true
rescue StandardError, ScriptError, SystemExit
  false
end

def members_of(mod, mark)
  ancestors = mod.ancestors - (mark == "." ? Class : Object).ancestors
  methods = ancestors.flat_map do |each|
    (each.instance_methods(false) + each.private_instance_methods(false)).map { |name| [each, name] }
  end
  own, inherited = methods.select { |each, name| in_rails?(each.instance_method(name)) }.partition { |each, _| each == mod }
  { all: methods, own:, inherited: }.transform_values { |list| list.map { |_, name| "#{mark}#{name}" }.uniq }
end

def collect(parent, name, path, found)
  value = parent.const_get(name, false)
  return found[path] = {} unless value.is_a?(Module)

  found[path] = members_of(value, "#").merge(members_of(value.singleton_class, ".")) { |_, *both| both.flatten }
  found[path][:constants] = value.constants
  value.constants(false).each { |inner| collect(value, inner, "#{path}::#{inner}", found) } if NAME.bind_call(value) == path
rescue StandardError, ScriptError
  found[path] = {}
end

out = $stdout.dup
[$stdout, $stderr].each { |stream| stream.reopen(File::NULL) }
Dir.mktmpdir do |root|
  Dir.chdir(root) do
    boot(root)
    files = GEMS.flat_map { |gem| Dir["#{gem}/lib/**/*.rb"] }.grep_v(SCRIPTS).sort
    # A file may need one that comes after it.
    unread = files.reject { |file| loads?(file) }.reject { |file| loads?(file) }
    found = {}
    ROOTS.each { |name| collect(Object, name, name, found) }
    # What a file that needs another gem defines may still be there.
    unseen = unread.flat_map { |file| File.read(file).scan(/(?:def|class|module) (?:self\.)?([\w?!=]+)/) }.flatten
    everywhere = Class.instance_methods + Class.private_instance_methods
    out.write(JSON.generate(constants: found, unseen:, everywhere:))
  end
end
out.flush
exit!(0)
