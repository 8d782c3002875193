package server_test

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func loadSchema(t *testing.T) *ast.Schema {
	t.Helper()
	text, err := os.ReadFile("../schema.graphqls")
	if err != nil {
		t.Fatal(err)
	}
	return gqlparser.MustLoadSchema(&ast.Source{Input: string(text)})
}

type rootField struct {
	*ast.FieldDefinition
	operation string
	role      access.Role
}

func rootFields(schema *ast.Schema) (fields []rootField) {
	for _, root := range []*ast.Definition{schema.Query, schema.Mutation, schema.Subscription} {
		if root == nil {
			continue
		}
		for _, definition := range root.Fields {
			field := rootField{FieldDefinition: definition, operation: strings.ToLower(root.Name)}
			if rule := field.Directives.ForName("allow"); rule != nil {
				field.role = access.Role(rule.Arguments.ForName("role").Value.Raw)
			}
			if !strings.HasPrefix(field.Name, "__") {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

func TestEveryRootFieldHasAFittingRule(t *testing.T) {
	floors := map[access.Role]*regexp.Regexp{
		access.RoleCounter: regexp.MustCompile(`^mutation `),
		access.RoleBilling: regexp.MustCompile(`^mutation (billingRun|ratePlan|productClass|.*(Reverse|Rebill))`),
		access.RoleAdmin:   regexp.MustCompile(`^\w+ (user|apiKey|webhook|telematicsFeed|auditTrail)|^mutation company`),
	}
	for _, field := range rootFields(loadSchema(t)) {
		name := field.operation + " " + field.Name
		if !slices.Contains(access.Roles, field.role) {
			t.Errorf("%s has no @allow", name)
		}
		for floor, names := range floors {
			if names.MatchString(name) && !field.role.Includes(floor) && field.Name != "passwordChange" {
				t.Errorf("%s allows %s, and should need %s", name, field.role, floor)
			}
		}
		if field.operation == "mutation" && field.Arguments.ForName("idempotencyKey") == nil {
			t.Errorf("%s takes no idempotencyKey", name)
		}
	}
}

func TestEverythingInTheSchemaIsDescribed(t *testing.T) {
	check := func(description string, path ...string) {
		if description == "" && !strings.HasPrefix(path[len(path)-1], "__") && !slices.Contains(path, "__type") {
			t.Errorf("%s has no description", strings.Join(path, "."))
		}
	}
	for name, definition := range loadSchema(t).Types {
		if definition.BuiltIn {
			continue
		}
		check(definition.Description, name)
		for _, value := range definition.EnumValues {
			check(value.Description, name, value.Name)
		}
		for _, field := range definition.Fields {
			check(field.Description, name, field.Name)
			for _, argument := range field.Arguments {
				check(argument.Description, name, field.Name, argument.Name)
			}
		}
	}
}

// leastValue writes a literal that fits a type, with nothing optional in it.
func leastValue(schema *ast.Schema, t *ast.Type) string {
	definition := schema.Types[t.Name()]
	switch {
	case t.Elem != nil:
		return "[" + leastValue(schema, t.Elem) + "]"
	case definition.Kind == ast.Enum:
		return definition.EnumValues[0].Name
	case definition.Kind == ast.InputObject:
		var fields []string
		for i, field := range definition.Fields {
			if field.Type.NonNull && field.DefaultValue == nil || i == 0 && definition.Directives.ForName("oneOf") != nil {
				fields = append(fields, field.Name+": "+leastValue(schema, field.Type))
			}
		}
		return "{" + strings.Join(fields, ", ") + "}"
	}
	return map[string]string{
		"ID": "987654", "Int": "1", "Boolean": "true", "String": `"x"`, "Decimal": "1", "Upload": `"x"`,
		"Date": `"2026-01-01"`, "DateTime": `"2026-01-01T00:00:00Z"`,
	}[t.Name()]
}

func (f rootField) leastOperation(schema *ast.Schema) string {
	var arguments []string
	for _, argument := range f.Arguments {
		if argument.Type.NonNull && argument.DefaultValue == nil {
			arguments = append(arguments, argument.Name+": "+leastValue(schema, argument.Type))
		}
	}
	call := f.Name
	if len(arguments) > 0 {
		call += "(" + strings.Join(arguments, ", ") + ")"
	}
	if !schema.Types[f.Type.Name()].IsLeafType() {
		call += " { __typename }"
	}
	return fmt.Sprintf("%s { ... on %s { ...F } } fragment F on %[2]s { alias: %s }", f.operation, strings.ToUpper(f.operation[:1])+f.operation[1:], call)
}

// With ids that name nothing, this also shows that every field refuses in words, not with an internal error.
func TestEveryRoleOnEveryRootField(t *testing.T) {
	schema := loadSchema(t)
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		for rank, role := range access.Roles {
			client := api.As(role)
			for _, field := range rootFields(schema) {
				before := api.DB.Statements()
				answer := client.Try(field.leastOperation(schema))
				code, allowed := answer.Str("errors.0.extensions.code"), rank >= slices.Index(access.Roles, field.role)
				if allowed == (code == "FORBIDDEN") || code == "INTERNAL" || strings.HasPrefix(code, "GRAPHQL") {
					t.Errorf("%s on %s, which needs %s: %s", role, field.Name, field.role, answer)
				}
				if !allowed && api.DB.Statements() != before {
					t.Errorf("%s on %s reached the database", role, field.Name)
				}
			}
		}
	})
}

func TestEveryRoleOnEveryDownload(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	for _, download := range api.Server.Downloads() {
		path := regexp.MustCompile(`\{.*?\}`).ReplaceAllString(download.Path, "987654")
		if got := apitest.NewClient(t, api.URL, "").Get(path).Status; got != http.StatusUnauthorized {
			t.Errorf("%s with no key: %d", path, got)
		}
		for rank, role := range access.Roles {
			got, allowed := api.As(role).Get(path).Status, rank >= slices.Index(access.Roles, download.Role)
			if allowed == (got == http.StatusForbidden) || got >= http.StatusInternalServerError {
				t.Errorf("%s on %s, which needs %s: %d", role, path, download.Role, got)
			}
		}
	}
}

func TestOneForbiddenFieldStopsTheWholeOperation(t *testing.T) {
	viewer := apitest.Start(t, dbtest.SQLite(t)).As(access.RoleViewer)
	const query = `query($admin: Boolean!) { me { role } users @include(if: $admin) { id } }`
	if answer := viewer.Try(query, apitest.Vars{"admin": true}); answer.Refusal().Str("code") != "FORBIDDEN" || answer.Get("data").Exists() {
		t.Errorf("got %s", answer)
	}
	viewer.Do(query, apitest.Vars{"admin": false}).Want("", `{"me":{"role":"VIEWER"}}`)
}
