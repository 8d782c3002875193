package server

import (
	"cmp"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"meterbook/internal/access"
	"meterbook/internal/refusal"
)

// checkRoles refuses the whole of an operation, before any of it runs, if it has a field beyond the actor's role.
// The schema gives a field's role with @allow. A root field without one is refused to everybody.
func checkRoles(op *ast.OperationDefinition, variables map[string]any, role access.Role) error {
	for _, field := range selectedFields(op.SelectionSet, variables) {
		isIntrospection := strings.HasPrefix(field.Name, "__")
		if field.Definition.Directives.ForName("allow") == nil && !isIntrospection {
			return permit(role, "", field.Name)
		}
		if err := checkFieldRoles(field, variables, role); err != nil {
			return err
		}
	}
	return nil
}

// checkFieldRoles checks a field and all that is selected inside it.
func checkFieldRoles(field *ast.Field, variables map[string]any, role access.Role) error {
	if rule := field.Definition.Directives.ForName("allow"); rule != nil {
		needed := access.Role(rule.Arguments.ForName("role").Value.Raw)
		if err := permit(role, needed, field.Name); err != nil {
			return err
		}
	}
	for _, inner := range selectedFields(field.SelectionSet, variables) {
		if err := checkFieldRoles(inner, variables, role); err != nil {
			return err
		}
	}
	return nil
}

func permit(role, needed access.Role, what string) error {
	if role.Includes(needed) {
		return nil
	}
	return refusal.New(refusal.Forbidden, "", "%s needs the role %s, and yours is %s. Ask an admin.",
		what, cmp.Or(needed, "that nobody has"), role)
}
