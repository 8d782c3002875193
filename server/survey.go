package server

import (
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"meterbook/graph/scalar"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// survey walks a valid operation before it runs. It refuses the whole of one that has a field
// beyond the actor's role or too large a page, and estimates the values in the answer.
type survey struct {
	variables map[string]any
	role      rental.Role
}

// cost takes the page size that the lists of this selection have, such as a connection's nodes.
func (s survey) cost(set ast.SelectionSet, root bool, pageSize int) (int, error) {
	total := 0
	for _, selection := range set {
		var (
			part int
			err  error
		)
		switch sel := selection.(type) {
		case *ast.Field:
			if s.wanted(sel.Directives) {
				part, err = s.fieldCost(sel, root, pageSize)
			}
		case *ast.InlineFragment:
			if s.wanted(sel.Directives) {
				part, err = s.cost(sel.SelectionSet, root, pageSize)
			}
		case *ast.FragmentSpread:
			if s.wanted(sel.Directives) {
				part, err = s.cost(sel.Definition.SelectionSet, root, pageSize)
			}
		}
		if err != nil {
			return 0, err
		}
		total = min(total+part, maxCost+1)
	}
	return total, nil
}

func (s survey) fieldCost(field *ast.Field, root bool, pageSize int) (int, error) {
	if err := s.checkRole(field, root); err != nil {
		return 0, err
	}
	own, paged, err := s.pageSize(field)
	if err != nil {
		return 0, err
	}
	if field.Definition.Type.Elem == nil {
		inside, err := s.cost(field.SelectionSet, false, own)
		return 1 + inside, err
	}
	if paged {
		pageSize = own
	}
	inside, err := s.cost(field.SelectionSet, false, assumedListSize)
	return 1 + pageSize*(1+inside), err
}

// checkRole refuses by default: a root field with no rule needs a role that nobody has.
func (s survey) checkRole(field *ast.Field, root bool) error {
	if rule := field.Definition.Directives.ForName("allow"); rule != nil {
		return permit(s.role, rental.Role(rule.Arguments.ForName("role").Value.Raw), field.Name)
	}
	if root && !strings.HasPrefix(field.Name, "__") {
		return permit(s.role, "", field.Name)
	}
	return nil
}

func (s survey) pageSize(field *ast.Field) (size int, paged bool, err error) {
	definition := field.Definition.Arguments.ForName("first")
	if definition == nil {
		return assumedListSize, false, nil
	}
	value, _ := definition.DefaultValue.Value(nil) // validation has parsed both values
	if argument := field.Arguments.ForName("first"); argument != nil {
		if given, _ := argument.Value.Value(s.variables); given != nil {
			value = given
		}
	}
	if value == nil {
		return rental.MaxPageSize, true, nil
	}
	switch size, err = scalar.UnmarshalInt(value); {
	case err != nil || size < 0:
		return 0, false, refusal.Invalid("first", "Ask for a page of 0 to %d.", rental.MaxPageSize)
	case size > rental.MaxPageSize:
		return 0, false, refusal.New(refusal.LimitExceeded, "first", "A page holds at most %d. Ask for the rest with after.", rental.MaxPageSize)
	}
	return size, true, nil
}

// wanted follows @skip and @include. It leaves a field out only where the executor is sure to.
func (s survey) wanted(directives ast.DirectiveList) bool {
	says := func(name string, answer bool) bool {
		directive := directives.ForName(name)
		if directive == nil {
			return false
		}
		value, _ := directive.Arguments.ForName("if").Value.Value(s.variables)
		return value == answer
	}
	return !says("skip", true) && !says("include", false)
}
