# frozen_string_literal: true

# Records the class of each receiver while an app's tests run, for agreement.js. From the app's folder, in one process:
#
#   RECEIVERS=receivers.json bundle exec ruby -r PATH/record.rb bin/rails test
require "fileutils"
require "json"
require "tmpdir"

module Receivers
  OUTPUT = File.expand_path(ENV.fetch("RECEIVERS") { abort "Set RECEIVERS to the file to write." })
  ROOT = "#{Dir.pwd}/".freeze
  SAMPLED_ELEMENTS = 4
  CLASS_OF = Kernel.instance_method(:class)
  NAME_OF = Module.instance_method(:name)

  @calls = {}
  @classes = {}.compare_by_identity

  class << self
    def start
      compile_tracer
      tracepoint = trace_calls_from(ROOT) { |path, line, name, receiver| note(path, line, name, receiver) }
      # Minitest runs the tests in an `at_exit` of its own, which comes before this one.
      at_exit do
        tracepoint.disable
        save
      end
      tracepoint.enable
    end

    private

    def compile_tracer
      Dir.mktmpdir do |folder|
        FileUtils.cp(File.join(__dir__, "receivers.c"), folder)
        system(RbConfig.ruby, "-rmkmf", "-e", "create_makefile('receivers')", chdir: folder, out: :err, exception: true)
        system("make", chdir: folder, out: :err, exception: true)
        require File.join(folder, "receivers")
      end
    end

    def note(path, line, name, receiver)
      seen = (((@calls[path] ||= {})[line] ||= {})[name] ||= {})
      seen[describe(receiver)] = true
      receiver.first(SAMPLED_ELEMENTS).each { |element| seen["element #{describe(element)}"] = true } if Array === receiver
    end

    def describe(value)
      return "class #{number_of(value)}" if Module === value
      return "relation #{number_of(value.klass)}" if relation?(value)

      "instance #{number_of(CLASS_OF.bind_call(value))}"
    end

    # By name, since naming the constant would load it early.
    def relation?(value)
      (@relations ||= {}.compare_by_identity).fetch(CLASS_OF.bind_call(value)) do |type|
        @relations[type] = type.ancestors.any? { |each| NAME_OF.bind_call(each) == "ActiveRecord::Relation" }
      end
    end

    # Names are read at the end, since `Point = Struct.new(:x)` gets its own late.
    def number_of(type) = @classes[type] ||= @classes.size

    def names_of(types) = types.filter_map { |type| NAME_OF.bind_call(type) }

    def save
      calls = @calls.flat_map do |path, lines|
        lines.flat_map do |line, names|
          names.map { |name, seen| ["#{path.delete_prefix(ROOT)}:#{line}:#{name}", seen.keys] }
        end
      end
      classes = @classes.keys.map do |type|
        { name: NAME_OF.bind_call(type), ancestors: names_of(type.ancestors), extensions: names_of(type.singleton_class.ancestors) }
      end
      File.write(OUTPUT, JSON.generate(calls: calls.to_h, classes: classes))
    end
  end
end

Receivers.start
