schema:
  - schema/*.graphqls

exec:
  package: graph
  layout: follow-schema
  dir: graph
  filename_template: "{name}.generated.go"

# A type with no Go type of its name in these packages, such as a payload, is generated here.
autobind:
  - meterbook/internal/rental
  - meterbook/internal/access
  - meterbook/internal/reportrow
  - meterbook/internal/calc
model:
  package: model
  filename: graph/model/models.generated.go

directives:
  # The server checks roles before it runs anything.
  allow:
    skip_runtime: true
  goMoney:
    skip_runtime: true

omit_complexity: true
omit_getters: true
omit_root_models: true
omit_resolver_fields: true
omit_enum_json_marshalers: true
omit_typed_input_unmarshalers: true
omit_gqlgen_version_in_file_notice: true
skip_mod_tidy: true
skip_validation: true

# The first Go type of each scalar is the one that arguments and generated types get.
models:
  ID:
    model: meterbook/graph/scalar.ID
  String:
    model: meterbook/graph/scalar.String
  Int:
    model: [meterbook/graph/scalar.Int, meterbook/graph/scalar.Int64]
  Decimal:
    model: [meterbook/graph/scalar.Decimal, meterbook/graph/scalar.Money, meterbook/graph/scalar.Amount, meterbook/graph/scalar.Figure]
  DateTime:
    model: [meterbook/graph/scalar.Time, meterbook/graph/scalar.ExactTime]
  Date:
    model: meterbook/graph/scalar.Date
