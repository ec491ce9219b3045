version: "2"

run:
  tests: true
  build-tags: [slow]
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    misspell:
      locale: UK
      # Comments only: strings and identifiers carry the spelling of other formats and libraries.
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    # Unchecked Close, Flush, Remove and Fprint. Code that writes a file checks its Close all the same.
    presets: [std-error-handling]
    rules:
      # avo is made to be imported with a dot, so that a generator reads like assembly.
      - path: asmgen/
        linters: [revive]
        text: dot-imports

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
