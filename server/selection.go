package server

import "github.com/vektah/gqlparser/v2/ast"

// selectedFields gives the fields of a valid selection that will run, with its fragments written out.
func selectedFields(set ast.SelectionSet, variables map[string]any) (fields []*ast.Field) {
	for _, selection := range set {
		switch s := selection.(type) {
		case *ast.Field:
			if isIncluded(s.Directives, variables) {
				fields = append(fields, s)
			}
		case *ast.InlineFragment:
			if isIncluded(s.Directives, variables) {
				fields = append(fields, selectedFields(s.SelectionSet, variables)...)
			}
		case *ast.FragmentSpread:
			if isIncluded(s.Directives, variables) {
				fields = append(fields, selectedFields(s.Definition.SelectionSet, variables)...)
			}
		}
	}
	return fields
}

// isIncluded follows @skip and @include. It leaves a field out only where the executor is sure to.
func isIncluded(directives ast.DirectiveList, variables map[string]any) bool {
	says := func(name string, answer bool) bool {
		directive := directives.ForName(name)
		if directive == nil {
			return false
		}
		value, _ := directive.Arguments.ForName("if").Value.Value(variables)
		return value == answer
	}
	return !says("skip", true) && !says("include", false)
}
