# The command knows which files hold Ruby, so the hooks pass it all but the names that it would not read as a path.
- id: rails-codemod
  name: rails-codemod
  description: Applies the fixes of rails-codemod to the staged files.
  entry: rails-codemod --write --force-exclude
  language: node
  exclude: &no-path ^-|^(list|explain|rewrite)$
  require_serial: true

- id: rails-codemod-check
  name: rails-codemod (check)
  description: Fails if rails-codemod has a fix for a staged file.
  entry: rails-codemod --check --force-exclude
  language: node
  exclude: *no-path
  require_serial: true
