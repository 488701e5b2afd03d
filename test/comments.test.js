import { test } from "vitest";
import { expectFindings } from "./support/project.js";

test("comments switch codemods off", () =>
  expectFindings({
    "a.rb": `
  A = [ENV["A"]] # rails-codemod:disable env-fetch, freeze-constants -- both
  B = [1] # rails-codemod:disable env-fetch # FIX
  C = ["# rails-codemod:disable freeze-constants"] # FIX
  # rubocop:disable Style
  D = [ENV["A"]]
  # rubocop:enable Style
  E = ENV["A"] # rubocop:todo Style/FetchEnvVar
  class F
    attr_accessor :a
    def go
      a = 1
      a = 2 # rails-codemod:disable explicit-self
    end
  end
  # rails-codemod:disable
  G = [1]`,
  }));
