package server

import (
	"context"
	"slices"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/parser"
	"github.com/vektah/gqlparser/v2/validator"
	"github.com/vektah/gqlparser/v2/validator/core"

	"meterbook/internal/access"
	"meterbook/internal/refusal"
)

// Valid documents are kept parsed, unless they are too long to be an app's.
const (
	keptDocuments = 256
	keptBytes     = 16 << 10
)

// prepare checks everything that can be known before an operation runs.
func (s *Server) prepare(p *params, role access.Role) (*graphql.OperationContext, error) {
	doc, err := s.document(*p.Query)
	if err != nil {
		return nil, err
	}
	op := &graphql.OperationContext{
		RawQuery: *p.Query, OperationName: p.OperationName, Doc: doc, Operation: doc.Operations.ForName(p.OperationName),
	}
	if op.Operation == nil {
		return nil, refusal.Invalid("operationName", "Set operationName to the name of one operation in the document.")
	}
	op.Variables, err = s.variables(op.Operation, p.Variables)
	if err != nil {
		return nil, err
	}
	if err := checkRoles(op.Operation, op.Variables, role); err != nil {
		return nil, err
	}
	return op, checkCost(op.Operation, op.Variables)
}

func (s *Server) document(query string) (*ast.QueryDocument, error) {
	if doc, ok := s.documents.Get(context.Background(), query); ok {
		return doc, nil
	}
	if len(query) > maxQueryBytes {
		return nil, overLimit("The query is longer than %d bytes. Send its data as variables.", maxQueryBytes)
	}
	doc, err := parser.ParseQueryWithTokenLimit(&ast.Source{Input: query}, maxTokens)
	if err != nil {
		// The parser's errors differ only in their text.
		if strings.Contains(err.Error(), "exceeded token limit") {
			return nil, overLimit("The query has more than %d tokens. Send its data as variables.", maxTokens)
		}
		return nil, withCode(gqlerror.List{gqlerror.WrapIfUnwrapped(err)}, "GRAPHQL_PARSE_FAILED")
	}
	// Validation is what a large document makes slow, so the size is checked first.
	if err := checkQuerySize(doc); err != nil {
		return nil, err
	}
	if problems := validator.ValidateWithRules(s.schema, doc, nil); len(problems) > 0 {
		return nil, withCode(problems, "GRAPHQL_VALIDATION_FAILED")
	}
	s.adaptForExecutor(doc)
	if len(query) <= keptBytes {
		s.documents.Add(context.Background(), query, doc)
	}
	return doc, nil
}

// withCode gives a bad literal the code that the same value would get as a variable.
func withCode(problems gqlerror.List, code refusal.Code) gqlerror.List {
	problems = problems[:min(len(problems), maxErrors)]
	for _, problem := range problems {
		problem.Message = clip(problem.Message)
		problem.Extensions = map[string]any{"code": code}
		if problem.Rule == "ValuesOfCorrectType" {
			problem.Extensions["code"] = refusal.InvalidInput
		}
	}
	return problems
}

// adaptForExecutor rewrites a valid document. Decimal literals become strings, or it
// would make floats of them, and @defer is dropped, as a server may, since there is one answer.
func (s *Server) adaptForExecutor(doc *ast.QueryDocument) {
	isDefer := func(d *ast.Directive) bool { return d.Name == "defer" }
	var events core.Events
	events.OnValue(func(_ *core.Walker, v *ast.Value) {
		if v.Definition != nil && v.Definition.Name == "Decimal" && (v.Kind == ast.FloatValue || v.Kind == ast.IntValue) {
			v.Kind = ast.StringValue
		}
	})
	events.OnInlineFragment(func(_ *core.Walker, f *ast.InlineFragment) { f.Directives = slices.DeleteFunc(f.Directives, isDefer) })
	events.OnFragmentSpread(func(_ *core.Walker, f *ast.FragmentSpread) { f.Directives = slices.DeleteFunc(f.Directives, isDefer) })
	core.Walk(s.schema, doc, &events)
}
