package server

import (
	"github.com/vektah/gqlparser/v2/ast"

	"meterbook/graph/scalar"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// checkCost refuses an operation that asks for too large a page, or whose answer could hold too many values.
func checkCost(op *ast.OperationDefinition, variables map[string]any) error {
	cost, err := selectionCost(op.SelectionSet, variables, assumedListSize)
	if err != nil {
		return err
	}
	if cost > maxCost {
		return overLimit("The query could cost more than %d values. "+
			"Ask for smaller pages, fewer fields or fewer lists inside lists.", maxCost)
	}
	return nil
}

// selectionCost estimates the values in an answer. The lists in the selection, such as a connection's nodes, are listSize long.
func selectionCost(set ast.SelectionSet, variables map[string]any, listSize int) (int, error) {
	total := 0
	for _, field := range selectedFields(set, variables) {
		cost, err := fieldCost(field, variables, listSize)
		if err != nil {
			return 0, err
		}
		total = min(total+cost, maxCost+1) // or lists inside lists would overflow
	}
	return total, nil
}

func fieldCost(field *ast.Field, variables map[string]any, listSize int) (int, error) {
	size, paged, err := pageSize(field, variables)
	if err != nil {
		return 0, err
	}
	isList := field.Definition.Type.Elem != nil
	if !isList {
		inside, err := selectionCost(field.SelectionSet, variables, size)
		return 1 + inside, err
	}
	if paged {
		listSize = size
	}
	inside, err := selectionCost(field.SelectionSet, variables, assumedListSize)
	return 1 + listSize*(1+inside), err
}

// pageSize reads a field's argument first.
func pageSize(field *ast.Field, variables map[string]any) (size int, paged bool, err error) {
	definition := field.Definition.Arguments.ForName("first")
	if definition == nil {
		return assumedListSize, false, nil
	}
	value, _ := definition.DefaultValue.Value(nil) // validation has parsed both values
	if argument := field.Arguments.ForName("first"); argument != nil {
		if given, _ := argument.Value.Value(variables); given != nil {
			value = given
		}
	}
	if value == nil {
		return rental.MaxPageSize, true, nil
	}
	size, err = scalar.UnmarshalInt(value)
	switch {
	case err != nil || size < 0:
		return 0, false, refusal.Invalid("first", "Ask for a page of 0 to %d.", rental.MaxPageSize)
	case size > rental.MaxPageSize:
		return 0, false, refusal.New(refusal.LimitExceeded, "first",
			"A page holds at most %d. Ask for the rest with after.", rental.MaxPageSize)
	}
	return size, true, nil
}
