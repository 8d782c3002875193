package server

import "github.com/vektah/gqlparser/v2/ast"

// querySize is the size of a selection with its fragments written out.
type querySize struct{ depth, selections, aliases int }

// add stops counting past the limit, where fragments that double each other would overflow.
func (a querySize) add(b querySize) querySize {
	return querySize{
		depth:      max(a.depth, b.depth),
		selections: min(a.selections+b.selections, maxSelections+1),
		aliases:    min(a.aliases+b.aliases, maxAliases+1),
	}
}

// sizeCounter measures a document that may be invalid, visiting each fragment once.
type sizeCounter struct {
	doc       *ast.QueryDocument
	fragments map[string]querySize
	repeats   map[string]int
}

func checkQuerySize(doc *ast.QueryDocument) error {
	if len(doc.Operations)+len(doc.Fragments) > maxDefinitions {
		return overLimit("The query has more than %d fragments and operations. Send only those that it uses.", maxDefinitions)
	}
	g := sizeCounter{doc, map[string]querySize{}, map[string]int{}}
	var whole querySize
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

func (g sizeCounter) measure(set ast.SelectionSet) querySize {
	var total querySize
	for _, selection := range set {
		var part querySize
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
func (g sizeCounter) fragment(name string) querySize {
	if _, seen := g.fragments[name]; !seen {
		g.fragments[name] = querySize{}
		if definition := g.doc.Fragments.ForName(name); definition != nil {
			g.fragments[name] = g.measure(definition.SelectionSet)
		}
	}
	return g.fragments[name]
}
