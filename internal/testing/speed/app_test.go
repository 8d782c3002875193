package speed_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// appPreviews asks what the return screen asks, with a stored key: like a sign-in, that is looked up each time.
func appPreviews(b *testing.B, meterbook program, target string) timings {
	c, stop := meterbook.serve(b, target)
	defer stop()
	var made struct {
		Data struct {
			APIKeyCreate struct{ Secret string }
		}
	}
	check(b, json.Unmarshal(must(c.ask(`mutation { apiKeyCreate(input: {name: "counter", role: COUNTER}) { secret } }`, ""))(b), &made))
	c.key = made.Data.APIKeyCreate.Secret
	return c.previews(b, appQuery(b))
}

// appQuery reads the app's own source, and so keeps up with it.
func appQuery(b *testing.B) string {
	var source string
	for _, file := range []string{"counter/return/return", "ui/nouns", "shell/shell"} {
		source += string(must(os.ReadFile("../../../web/src/" + file + ".graphql"))(b))
	}
	definition := func(head string) string { return regexp.MustCompile(`(?ms)^` + head + `\b.*?^}`).FindString(source) }
	parts, spreads := []string{definition("query ReturnFigures")}, regexp.MustCompile(`\.\.\.(\w+)`)
	for i := 0; i < len(parts); i++ {
		for _, spread := range spreads.FindAllStringSubmatch(parts[i], -1) {
			if fragment := definition("fragment " + spread[1]); !slices.Contains(parts, fragment) {
				parts = append(parts, fragment)
			}
		}
	}
	return strings.NewReplacer("$input: ReturnInput", "$unit: String", "$input", `{lines: [{unitNumber: $unit, meterIn: "1100"}]}`).
		Replace(strings.Join(strings.Fields(strings.Join(parts, " ")), " "))
}
