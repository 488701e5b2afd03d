# What ast-grep can do of freeze-constants and env-fetch, by syntax alone.
id: freeze-constants
language: ruby
fix: $NAME = $VALUE.freeze
rule:
  kind: assignment
  all:
    - has: { field: left, kind: constant, pattern: $NAME }
    - has:
        field: right
        pattern: $VALUE
        any: [{ kind: array }, { kind: hash }, { kind: string_array }, { kind: symbol_array }]
---
id: env-fetch
language: ruby
fix: ENV.fetch($KEY, nil)
rule: { pattern: "ENV[$KEY]" }
