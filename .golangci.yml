version: "2"

linters:
  default: standard
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        secrets:
          files: ["!$test"]
          deny:
            - pkg: math/rand
              desc: use crypto/rand, or package token
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: lax
    presets:
      - std-error-handling
    rules:
      # Test helpers take parameters for the reader's sake, and close bodies themselves.
      - path: _test\.go$
        linters: [bodyclose, unparam]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
