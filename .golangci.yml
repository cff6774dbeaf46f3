version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - exhaustive
    - gocritic
    - intrange
    - misspell
    - modernize
    - nilerr
    - nilnil
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usetesting
  settings:
    errcheck:
      exclude-functions:
        # Closing what was only read, and cleaning up, can lose nothing.
        - (io.Closer).Close
        - (*os.File).Close
        - (*github.com/xuri/excelize/v2.File).Close
        - (*database/sql.DB).Close
        - (*database/sql.Rows).Close
        - (net.Conn).Close
        - (net.Listener).Close
        - os.Remove
    exhaustive:
      default-signifies-exhaustive: true
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes: [github.com/realmc/realmc]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
