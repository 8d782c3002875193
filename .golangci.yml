version: "2"

run:
  timeout: 10m

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - usetesting
  settings:
    errcheck:
      # Failing to print to a terminal leaves nowhere to say so.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^decimal\.(NewFromFloat.*|Decimal\.(Inexact)?Float64)$
          msg: money and quantities never pass through floating point
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      enable-default-rules: true
      rules:
        # Go types are named after the schema's, such as rental.RentalReturn.
        - { name: exported, arguments: [disableStutteringCheck] }
        - { name: unused-parameter, arguments: [{ allowRegex: "^(_|t$)" }] }
    staticcheck:
      # Refusals are sentences for people, and so start with a capital.
      checks: [all, -ST1005]
    # Imports run one way: cli → server → resolvers → service → db → billing → access, reportrow → rental → calc → refusal.
    depguard:
      rules:
        refusal:
          files: ["**/internal/refusal/*.go", "!$test"]
          allow: [$gostd]
        calc:
          files: ["**/internal/calc/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/internal/refusal]
          deny:
            - { pkg: meterbook/, desc: calc is the bottom layer }
            - { pkg: os, desc: calc does no I/O }
            - { pkg: net, desc: calc does no I/O }
        rental:
          files: ["**/internal/rental/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/internal/refusal, meterbook/internal/calc]
          deny:
            - { pkg: meterbook/, desc: the nouns import only calc and refusal }
        billing:
          files: ["**/internal/billing/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/internal/refusal, meterbook/internal/calc, meterbook/internal/rental, meterbook/internal/access]
          deny:
            - { pkg: meterbook/, desc: "billing imports only access, rental, calc and refusal" }
        beside-rental:
          files: ["**/internal/access/*.go", "**/internal/reportrow/*.go", "**/graph/scalar/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/internal/refusal, meterbook/internal/calc, meterbook/internal/rental]
          deny:
            - { pkg: meterbook/, desc: "this layer imports only rental, calc and refusal" }
        db:
          files: ["**/db/*.go", "**/db/internal/accounts/*.go", "**/db/internal/books/*.go", "**/db/internal/sums/*.go", "!$test"]
          list-mode: lax
          allow:
            - meterbook/db/internal
            - meterbook/internal/refusal
            - meterbook/internal/calc
            - meterbook/internal/rental
            - meterbook/internal/access
            - meterbook/internal/reportrow
            - meterbook/internal/billing
          deny:
            - { pkg: meterbook/, desc: db imports only the layers below it }
        sql-machinery:
          files: ["**/db/internal/*/*.go", "!**/db/internal/accounts/*.go", "!**/db/internal/books/*.go", "!**/db/internal/sums/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/db/internal/postgres, meterbook/db/internal/prepared, meterbook/db/internal/rowmap, meterbook/internal/rental]
          deny:
            - { pkg: meterbook/, desc: running SQL knows nothing of billing }
        everywhere:
          list-mode: lax
          deny:
            - { pkg: github.com/jackc, desc: lib/pq is the PostgreSQL driver }
            - { pkg: unsafe, desc: no figure is worth it }
        product:
          files: ["!**/internal/testing/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: meterbook/internal/testing, desc: only tests use these }
        service:
          files: ["**/internal/service/*.go", "!$test"]
          list-mode: lax
          deny:
            - { pkg: meterbook/graph, desc: use cases know nothing of GraphQL }
            - { pkg: github.com/99designs, desc: use cases know nothing of GraphQL }
            - { pkg: net/http, desc: use cases know nothing of HTTP }
            - { pkg: github.com/jmoiron/sqlx, desc: SQL belongs in db }
        above-service:
          files: ["**/resolvers/*.go", "**/server/*.go", "!$test"]
          list-mode: lax
          deny:
            - { pkg: meterbook/db, desc: go through the service }
            - { pkg: meterbook/internal/billing, desc: go through the service }
  exclusions:
    generated: strict
    paths: [node_modules]

formatters:
  enable: [gofmt]
  exclusions:
    paths: [node_modules]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
