// The coder's source, and where it goes.
import path from "node:path/posix";
import type { Node } from "../../src/api/index.js";
import { type App, NO, type NewFile, type Place, type SourceFile, foldersAbove } from "../../src/toolkit/index.js";
import { isRequiredEarly, loadedEarly } from "./early-requires.js";

export const CODER = "NullableSerializer";

/** Every release has to recognise the coders that earlier ones wrote, so this sentence stays. */
const SIGNATURE = "Keeps nil and an empty value apart";

const SOURCE = `# frozen_string_literal: true

# ${SIGNATURE} in a serialized column. Given a type, Rails' own
# coder loads NULL as an empty instance, and stores an empty instance as NULL.
#
#   serialize :tags, ${CODER}.new(:tags, Array)        # up to Rails 7.0
#   serialize :tags, coder: ${CODER}.new(:tags, Array) # from Rails 7.1
#
# From Rails 7.1, \`coder:\` and \`yaml:\` mean here what they mean to \`serialize\`.
class ${CODER} < ActiveRecord::Coders::YAMLColumn
  def initialize(attribute, type, coder: nil, yaml: nil)
    if ActiveRecord::Coders::YAMLColumn.instance_method(:initialize).arity == -1
      super(type) # Before Rails 5.1 a coder is not told the attribute's name.
    elsif yaml
      super(attribute, type, **yaml)
    else
      super(attribute, type)
    end
    @other_format = other_format(attribute, type, coder)
  end

  def load(payload)
    return if payload.nil?

    @other_format ? @other_format.load(payload) : super
  end

  def dump(value)
    @other_format ? @other_format.dump(value) : super
  end

  private

  # The serializer that Rails would build for a coder other than YAML.
  def other_format(attribute, type, coder)
    return if [nil, ::YAML, ActiveRecord::Coders::YAMLColumn].include?(coder)

    json = ActiveRecord::Coders::JSON
    coder = json.respond_to?(:load) ? json : json.new if coder == json || (defined?(::JSON) && coder == ::JSON)
    return coder.new(attribute, type) unless coder.respond_to?(:load)

    ActiveRecord::Coders::ColumnSerializer.new(attribute, coder, type)
  end
end
`;

export interface CoderPlan {
  readonly creates?: NewFile;
  /** Why the coder cannot be used. */
  readonly obstacle?: { readonly what: string; readonly at: Place };
}

const codeOf = (ruby: string): string => ruby.replace(/#.*|\s+/g, "").replaceAll("'", '"');
const isThisCoder = ({ raw }: SourceFile): boolean => raw.includes(SIGNATURE) || codeOf(raw) === codeOf(SOURCE);

/** The app or engine whose autoloader serves a file. An engine that can be tested alone needs a coder of its own. */
function homeOf(file: string, app: App): string | undefined {
  const has = (folder: string, ...names: string[]): boolean =>
    names.some((name) => app.pathExists(path.join(folder, name)));
  const folders = foldersAbove(file);
  const standsAlone = (folder: string): boolean =>
    has(folder, "config/application.rb") || (has(folder, "app") && has(folder, "spec/dummy", "test/dummy"));
  return folders.find(standsAlone) ?? folders.find((folder) => has(folder, "app"));
}

export function planCoder(call: Node, app: App): CoderPlan {
  const file = call.file.path;
  const existing = app.definitionsOf(CODER);
  const foreign = existing.find((definition) => !isThisCoder(definition.file));
  if (foreign) return { obstacle: { what: `the app has a ${CODER} of its own`, at: foreign } };
  const home = homeOf(file, app);
  if (home === undefined)
    return {
      obstacle: { what: "there is no app folder from which Rails would load the coder for the call", at: call },
    };
  const runsAtBoot = /(?:^|\/)config\//.test(file) && !/(?:^|\/)app\//.test(file);
  const isInConcern = app.contextAt(call).self?.isHost;
  const early = runsAtBoot ? loadedEarly(call) : isInConcern ? NO : isRequiredEarly(call.file, app);
  if (early.is !== "no") return { obstacle: early };
  if (existing.some((definition) => homeOf(definition.file.path, app) === home)) return {};
  return { creates: { path: path.join(home, "app/coders/nullable_serializer.rb"), text: SOURCE } };
}
