// Schemafile joins schema/*.graphqls into schema.graphqls, leaving out what only concerns the Go code.
package main

import (
	"bytes"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/formatter"
)

func main() {
	if err := join(); err != nil {
		log.Fatal(err)
	}
}

func join() error {
	paths, err := filepath.Glob("schema/*.graphqls")
	if err != nil {
		return err
	}
	var sources []*ast.Source
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		sources = append(sources, &ast.Source{Name: path, Input: string(text)})
	}
	schema, err := gqlparser.LoadSchema(sources...)
	if err != nil {
		return err
	}
	delete(schema.Directives, "goModel")
	delete(schema.Directives, "goField")
	delete(schema.Directives, "goMoney")
	isBinding := func(d *ast.Directive) bool { return strings.HasPrefix(d.Name, "go") }
	for _, definition := range schema.Types {
		definition.Directives = slices.DeleteFunc(definition.Directives, isBinding)
		for _, field := range definition.Fields {
			field.Directives = slices.DeleteFunc(field.Directives, isBinding)
		}
	}
	out := bytes.NewBufferString("# The whole API. Written by `go generate .` from schema/*.graphqls: edit those.\n\n")
	formatter.NewFormatter(out, formatter.WithIndent("  ")).FormatSchema(schema)
	text := oneLineBlock.ReplaceAll(out.Bytes(), []byte(`$1"$2"`))
	return os.WriteFile("schema.graphqls", endOfDefinition.ReplaceAll(text, []byte("$1\n\n$2")), 0o644)
}

// The formatter spends three lines on every description, and leaves none between definitions.
var (
	oneLineBlock    = regexp.MustCompile(`(?m)^( *)"""\n *([^"\\\n]*[.?])\n *"""$`)
	endOfDefinition = regexp.MustCompile(`(?m)^(}|scalar .*|union .*|\) on .*)\n(.)`)
)
