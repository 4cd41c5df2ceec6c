version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    errorlint:
      comparison: false # only io.EOF itself is a clean end, never an error that wraps it
    staticcheck:
      checks: [all]
      # avo's generators read like assembly only with these.
      dot-import-whitelist:
        - github.com/mmcloughlin/avo/build
        - github.com/mmcloughlin/avo/operand
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
