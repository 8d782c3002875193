package resolvers_test

import (
	"os"
	"regexp"
	"testing"

	"meterbook/graph"
	"meterbook/internal/testing/apitest"
)

func manualPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheManualsSetUpRunsAsWritten(t *testing.T) {
	t.Parallel()
	blocks := regexp.MustCompile("(?s)```graphql\n(.*?)```").FindAllStringSubmatch(manualPage(t, "setting-up.md")+manualPage(t, "api.md"), -1)
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		for _, block := range blocks {
			api.Do(block[1])
		}
		api.Do(`{ equipment(unitNumber: "EX-101") { productClass { code } meters { serviceIntervals { remaining } } } customers { totalCount } }`).
			Want("equipment.productClass.code", "EXC-5T", "equipment.meters.0.serviceIntervals.0.remaining", "150", "customers.totalCount", "1")
	})
}

func TestTheManualsTableNamesRealOperations(t *testing.T) {
	schema := graph.NewExecutableSchema(graph.Config{}).Schema()
	table := regexp.MustCompile(`(?s)## Operations by task(.*?)\n## `).FindStringSubmatch(manualPage(t, "api.md"))[1]
	for _, name := range regexp.MustCompile("`(\\w+)`").FindAllStringSubmatch(table, -1) {
		if schema.Query.Fields.ForName(name[1]) == nil && schema.Mutation.Fields.ForName(name[1]) == nil && schema.Subscription.Fields.ForName(name[1]) == nil {
			t.Errorf("docs/api.md lists %s, which is no operation", name[1])
		}
	}
}
