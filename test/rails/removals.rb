# frozen_string_literal: true

# Boots a small Rails app once for each example that stdin lists, and prints how each fared.
require "json"
require "logger"
require "rails"
%w[active_record/railtie active_storage/engine action_mailer/railtie active_job/railtie action_controller/railtie
   action_view/railtie sqlite3 redis connection_pool].each { |file| require file }

def sql_of
  statements = []
  ActiveSupport::Notifications.subscribed(->(*, payload) { statements << payload[:sql] }, "sql.active_record") { yield }
  statements.grep(/UPDATE/).join
end

def get(path, **options) = ActionDispatch::Integration::Session.new(Rails.application).tap { _1.get(path, **options) }

def boot(root, defaults, warnings)
  ENV["RAILS_ENV"] = Rails.env = "test"
  Object.const_set(:App, Class.new(Rails::Application))
  App.config.then do |config|
    config.root = root
    config.load_defaults defaults
    config.eager_load = false
    config.secret_key_base = "a" * 64
    config.logger = Logger.new(nil)
    config.hosts.clear
    config.active_support.deprecation = ->(message, *) { warnings << message }
    config.active_job.queue_adapter = :test
    config.active_storage.service = :disk
    config.active_storage.service_configurations = { disk: { service: "Disk", root: "#{root}/storage" } }
  end
  App.initialize!
  # Their settings are only applied when they load.
  %w[ActionController::Base ActionView::Base].each(&:constantize)
  App.routes.append do
    root to: ->(_) { [200, { "content-type" => "text/plain; charset=utf-8" }, ["a"]] }
    post "example", to: "examples#measure"
  end
  App.reload_routes!
end

def seed
  ActiveRecord::Migration.verbose = false
  load "db/schema.rb"
  Dir["#{ActiveStorage::Engine.root}/db/migrate/*.rb"].each { |file| load file }
  CreateActiveStorageTables.migrate(:up)
  Post.create!(title: "a", pages: 1).cover.attach(io: StringIO.new("a"), filename: "a.txt")
  ActiveJob::Base.queue_adapter.enqueued_jobs.clear
  current = ActiveStorage::Current
  current.respond_to?(:url_options=) ? current.url_options = { host: "a.example" } : current.host = "http://a.example"
end

def holds?(scope, value, holds)
  scope.local_variable_set(:it, value)
  scope.eval(holds || "true") ? true : false
end

def in_request(holds)
  ExamplesController.skip_forgery_protection
  ExamplesController.define_method(:measure) do
    $held = holds?(binding, example, holds)
    head :ok unless performed?
  end
  env = Rack::MockRequest.env_for("/example", method: "POST", "CONTENT_TYPE" => "text/csv; charset=utf-8")
  ExamplesController.action(:measure).call(env)
  $held
end

def in_test(file, holds)
  require "active_record/fixtures"
  ActiveSupport::TestCase.include(ActiveRecord::TestFixtures, ActionDispatch::TestProcess::FixtureFile)
  ActiveSupport::TestCase.file_fixture_path = "#{Dir.pwd}/test/fixtures/files"
  folder = "#{Dir.pwd}/test/fixtures/"
  ActiveSupport::TestCase.respond_to?(:fixture_paths=) ? ActiveSupport::TestCase.fixture_paths = [folder] : ActiveSupport::TestCase.fixture_path = folder
  load file
  holds?(binding, ExampleTest.new("example").example, holds)
end

def outcome_of(root:, defaults:, place:, file:, holds:)
  warnings = []
  Dir.chdir(root)
  boot(root, defaults, warnings)
  seed
  scope = binding
  held = case place
         when "controller" then in_request(holds)
         when "test" then in_test(file, holds)
         when "view" then holds?(scope, ActionController::Base.render(inline: File.read(file)), holds)
         when "script" then scope.eval("it = begin\n#{File.read(file)}end\n!!(#{holds || true})")
         else
           load file if %w[model job].include?(place)
           holds?(scope, nil, holds)
         end
  { held:, warnings: }
rescue StandardError, ScriptError => error
  { held: false, warnings:, error: "#{error.class}: #{error.message[0, 300]}" }
end

outcomes = JSON.parse($stdin.read, symbolize_names: true).map do |example|
  reader, writer = IO.pipe
  child = fork do
    $stdout.reopen(File::NULL)
    $stderr = StringIO.new
    outcome = outcome_of(**example)
    # What warns before the app has its own behaviour goes to stderr.
    outcome[:warnings] += $stderr.string.lines.grep(/DEPRECATION/)
    writer.write(JSON.generate(outcome))
    exit!
  end
  writer.close
  JSON.parse(reader.read).tap { Process.wait(child) }
end
puts JSON.generate(outcomes)
