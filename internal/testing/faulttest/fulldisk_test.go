//go:build unix

package faulttest

import (
	"bytes"
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// A limit on the size of the server's files stands in for a full disk.
func TestAFullDiskIsNamedAndFailsTheHealthCheck(t *testing.T) {
	target := dbtest.SQLite(t)
	command(t, target, "demo", "--contracts", "1")
	cmd := program(t, target)
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Fatal(err)
	}
	const blocksIn3MB = "6144"
	cmd.Path, cmd.Args = shell, []string{"sh", "-c", "ulimit -f " + blocksIn3MB + `; exec "$0" serve --listen 127.0.0.1:0`, binary}
	server := launch(t, cmd)
	api := apitest.NewClient(t, server.url, apitest.AdminKey)
	const importFile = `mutation($file: ImportFileInput!) { readingBatchImport(input: {file: $file}) { userErrors { code message } } }`

	refused := api.Upload(importFile, apitest.Vars{"file": apitest.Vars{"upload": nil}}, "file.upload", "a.csv", bytes.Repeat([]byte("a"), 7<<20)).Refusal()
	if !strings.Contains(refused.Str("message"), "temporary disk is full") || !strings.Contains(server.log(), "file too large") {
		t.Errorf("an upload that does not fit is told %s", refused)
	}
	api.Get("/healthz").JSON().Want("status", "ok")

	for i := 0; ; i++ {
		text := "Unit,Reading,Date\n" + strings.Repeat(fmt.Sprintf("X%d,1,2026-01-01\n", i), 5000)
		if api.Try(importFile, apitest.Vars{"file": apitest.Vars{"text": text}}).Refusal().Exists() {
			break
		}
		if i == 20 {
			t.Fatal("the database grew past the limit")
		}
	}
	health := api.Get("/healthz")
	health.JSON().Want("status", "disk full")
	if health.Status != http.StatusServiceUnavailable {
		t.Errorf("on a full disk the health check answers %d", health.Status)
	}
	api.Do(`{ contracts { totalCount } }`).Want("contracts.totalCount", "1")
}
