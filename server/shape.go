package server

import "github.com/vektah/gqlparser/v2/ast"

// shape is the size of a selection with its fragments written out.
type shape struct{ depth, selections, aliases int }

// add stops counting past the limit, where fragments that double each other would overflow.
func (a shape) add(b shape) shape {
	return shape{max(a.depth, b.depth), min(a.selections+b.selections, maxSelections+1), min(a.aliases+b.aliases, maxAliases+1)}
}

// gauge measures a document that may be invalid, visiting each fragment once.
type gauge struct {
	doc       *ast.QueryDocument
	fragments map[string]shape
	repeats   map[string]int
}

func checkShape(doc *ast.QueryDocument) error {
	if len(doc.Operations)+len(doc.Fragments) > maxDefinitions {
		return overLimit("The query has more than %d fragments and operations. Send only those that it uses.", maxDefinitions)
	}
	g := gauge{doc, map[string]shape{}, map[string]int{}}
	var whole shape
	for _, op := range doc.Operations {
		whole = whole.add(g.measure(op.SelectionSet))
	}
	// A fragment that is unused or defined twice makes the document invalid, but is validated all the same.
	for _, fragment := range doc.Fragments {
		if _, used := g.fragments[fragment.Name]; !used || doc.Fragments.ForName(fragment.Name) != fragment {
			whole = whole.add(g.measure(fragment.SelectionSet))
		}
	}
	switch {
	case whole.depth > maxDepth:
		return overLimit("The query is nested more than %d deep. Split it into several.", maxDepth)
	case whole.aliases > maxAliases:
		return overLimit("The query has more than %d aliases. Split it into several.", maxAliases)
	case whole.selections > maxSelections:
		return overLimit("The query selects more than %d fields, with its fragments written out. Split it into several.", maxSelections)
	}
	for name, count := range g.repeats {
		if count > maxRepeats {
			return overLimit("The query names the field %.40s more than %d times. Use a fragment.", name, maxRepeats)
		}
	}
	return nil
}

func (g gauge) measure(set ast.SelectionSet) shape {
	var total shape
	for _, selection := range set {
		var part shape
		switch s := selection.(type) {
		case *ast.Field:
			g.repeats[s.Alias]++
			part = g.measure(s.SelectionSet)
			part.depth++
			if s.Alias != s.Name {
				part.aliases++
			}
		case *ast.InlineFragment:
			part = g.measure(s.SelectionSet)
		case *ast.FragmentSpread:
			part = g.fragment(s.Name)
		}
		part.selections++
		total = total.add(part)
	}
	return total
}

// fragment counts a cycle or an unknown name as nothing. Validation refuses both.
func (g gauge) fragment(name string) shape {
	if _, seen := g.fragments[name]; !seen {
		g.fragments[name] = shape{}
		if definition := g.doc.Fragments.ForName(name); definition != nil {
			g.fragments[name] = g.measure(definition.SelectionSet)
		}
	}
	return g.fragments[name]
}
