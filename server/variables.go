package server

import (
	"errors"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/validator"

	"meterbook/internal/refusal"
)

// variables checks and coerces an operation's variables.
func (s *Server) variables(op *ast.OperationDefinition, given map[string]any) (map[string]any, error) {
	values, err := validator.VariableValues(s.schema, op, given)
	if e, ok := errors.AsType[*gqlerror.Error](err); ok && len(e.Path) > 1 {
		field := clip(inputField(e.Path[1:]))
		return nil, refusal.Invalid(field, "The variable $%s does not fit the schema: %s.", clip(e.Path[1:].String()), clip(e.Message))
	}
	if err != nil {
		return nil, err
	}
	for _, definition := range op.VariableDefinitions {
		if err := s.checkValue(definition.Type, values[definition.Variable]); err != nil {
			refused := refusal.From(refusal.Within(err, definition.Variable))
			refused.Field = strings.TrimPrefix(refused.Field, "input.")
			return nil, refused
		}
	}
	return values, nil
}

// checkValue makes the checks that gqlparser makes of literals only: @oneOf, and an enum's letter case.
func (s *Server) checkValue(t *ast.Type, value any) error {
	definition := s.schema.Types[t.Name()]
	if definition.Kind == ast.Scalar {
		return nil
	}
	switch value := value.(type) {
	case []any:
		return checkEach(value, func(item any) error { return s.checkValue(t, item) })
	case []map[string]any: // one item, coerced to a list
		return checkEach(value, func(item map[string]any) error { return s.checkValue(t, item) })
	case []string:
		return checkEach(value, func(item string) error { return s.checkValue(t, item) })
	case string:
		if definition.EnumValues.ForName(value) == nil {
			return refusal.Invalid("", "%.40q is not a %s. Write it in capitals.", value, definition.Name)
		}
	case map[string]any:
		given := 0
		for _, field := range definition.Fields {
			if value[field.Name] != nil {
				given++
			}
			if err := s.checkValue(field.Type, value[field.Name]); err != nil {
				return refusal.Within(err, field.Name)
			}
		}
		if definition.Directives.ForName("oneOf") != nil && (given != 1 || len(value) != 1) {
			return refusal.Invalid("", "Give exactly one field of %s, and leave the others out.", definition.Name)
		}
	}
	return nil
}

func checkEach[T any](items []T, check func(T) error) error {
	for i, item := range items {
		if err := check(item); err != nil {
			return refusal.Within(err, i)
		}
	}
	return nil
}
