import fs from "node:fs";
import path from "node:path";
import { REPOSITORY, exec } from "../support/process.js";

const RUBY = exec("ruby", ["-e", "print RUBY_VERSION[/\\d+\\.\\d+/]"], REPOSITORY).stdout;
/** Each version of ActiveRecord, with the Rubies that it is run on here and the SQLite that it takes. */
const RELEASES = {
  6.1: { rubies: /^3\.[1-3]$/, sqlite: "1.7" },
  "7.0": { rubies: /^3\.[1-3]$/, sqlite: "1.7" },
  7.1: { rubies: /^3\.[1-3]$/, sqlite: "1.7" },
  7.2: { rubies: /^3\.[1-3]$/, sqlite: "1.7" },
  "8.0": { rubies: /^(?:3\.[2-9]|4\.)/, sqlite: "2.1" },
  8.1: { rubies: /^(?:3\.[2-9]|4\.)/, sqlite: "2.1" },
};

export const ALL_VERSIONS = Object.keys(RELEASES);
export const VERSIONS = ALL_VERSIONS.filter((version) => RELEASES[version].rubies.test(RUBY));
if (VERSIONS.length === 0) throw new Error(`These tests need Ruby 3.1 or later, and the path has ${RUBY}.`);

/** Otherwise a gem that the machine has would count as installed, and then not be found. */
export const onlyGemsIn = (home) => ({ ...process.env, GEM_HOME: home, GEM_PATH: home });

const FRAMEWORKS = ["railties", "activestorage", "actionmailer"];

const homeOf = (name) => path.join(REPOSITORY, ".gems", `ruby-${RUBY}`, name);

/** Installs gems into a folder, once. `base` gives a folder of gems to start from. */
function installed(home, gems, base) {
  const marker = `${home}.complete`;
  if (fs.existsSync(marker)) return home;
  if (base) fs.cpSync(base(), home, { recursive: true });
  const flags = ["--no-document", "--install-dir", home];
  const { status, stderr } = exec("gem", ["install", ...flags, ...gems], REPOSITORY, { env: onlyGemsIn(home) });
  if (status !== 0) throw new Error(`gem install failed: ${stderr}`);
  fs.writeFileSync(marker, "");
  return home;
}

/** An ignored folder with ActiveRecord and SQLite, or with all that an app needs to boot. */
export function gemHome(version, { withApp = false } = {}) {
  const records = [`activerecord:~> ${version}.0`, `sqlite3:~> ${RELEASES[version].sqlite}`];
  if (!withApp) return installed(homeOf(version), records);
  const frameworks = FRAMEWORKS.map((name) => `${name}:~> ${version}.0`);
  // These take minutes to compile, so the versions share one build.
  const compiled = () => installed(homeOf("compiled"), ["nokogiri", "irb"]);
  return installed(
    homeOf(`${version}-app`),
    [...records, ...frameworks, "redis:~> 4.8", "connection_pool:~> 2.4"],
    compiled,
  );
}

/** The constants and methods of a version; see the script. */
export function surfaceOf(version) {
  const env = onlyGemsIn(gemHome(version, { withApp: true }));
  const { status, stdout } = exec("ruby", ["scripts/rails-surface.rb"], REPOSITORY, { env });
  if (status !== 0) throw new Error(`Rails ${version} did not boot`);
  return JSON.parse(stdout);
}

/** Runs a script against a real ActiveRecord and the database `test.sqlite3`. Deprecations are errors. */
export function runWithActiveRecord(version, root, script, { loadPath = [] } = {}) {
  const prelude = `
    require "logger"
    require "json"
    require "active_record"
    require "active_support/all"
    raise "wrong version" unless ActiveRecord::VERSION::STRING.start_with?("${version}.")
    deprecators = ActiveRecord.respond_to?(:deprecator) ? [ActiveRecord, ActiveModel, ActiveSupport].map(&:deprecator) : [ActiveSupport::Deprecation]
    deprecators.each { |deprecator| deprecator.behavior = :raise }
    ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: "test.sqlite3")
    ActiveRecord::Migration.verbose = false
    load "db/schema.rb" unless File.size?("test.sqlite3")
    Dir["app/coders/*.rb", "app/models/*.rb"].each { |file| load file }
    def outcome
      yield
    rescue StandardError => error
      error.class.name
    end
    puts JSON.generate(begin\n${script}\nend)`;
  const env = onlyGemsIn(gemHome(version));
  const { status, stdout, stderr } = exec("ruby", ["-W0", ...loadPath.map((folder) => `-I${folder}`), "-"], root, {
    input: prelude,
    env,
  });
  if (status !== 0) throw new Error(stderr.slice(0, 2000));
  return JSON.parse(stdout);
}
