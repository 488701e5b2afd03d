import { test } from "vitest";
import { expectFindings } from "./support/project.js";

test("RuboCop's excludes and allowed variables carry over, but not its to-do list", () =>
  expectFindings({
    ".rubocop.yml": `
    inherit_from: [.rubocop_todo.yml, config/style.yml, "https://example.com/rubocop.yml"]
    <% if true %>
    shared: &shared
      Exclude: [lib/open.rb]
    AllCops:
      Exclude:
        - !ruby/regexp /old_.*\\.rb\\z/
    Style/MutableConstant:
      <<: *shared`,
    ".rubocop_todo.yml": "Style/FetchEnvVar:\n  Exclude: [lib/open.rb]\n",
    "config/style.yml": "Style/FetchEnvVar:\n  AllowedVars: [KEPT]\n",
    "lib/old_a.rb": "A = [1]\n",
    "lib/open.rb": 'B = [1]\nb = ENV["B"] # FIX\nc = ENV["KEPT"]\n',
  }));
