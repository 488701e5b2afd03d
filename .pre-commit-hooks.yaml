- id: rails-codemod
  name: rails-codemod
  description: Applies the fixes of rails-codemod to the staged files.
  entry: rails-codemod --write
  language: node
  files: &ruby (\.(rb|rake|ru|gemspec|jbuilder|builder|erb|haml|slim)|(^|/)(Rakefile|Gemfile)|(^|/)config/.*\.yml)$
  exclude: &foreign (^|/)(db/(\w+_)?schema\.rb$|config/locales/|generators/(.+/)?templates/|lib/templates/)|^vendor/
  require_serial: true

- id: rails-codemod-check
  name: rails-codemod (check)
  description: Fails if rails-codemod has a fix for a staged file.
  entry: rails-codemod --check
  language: node
  files: *ruby
  exclude: *foreign
  require_serial: true
