package server_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"meterbook/internal/access"
	"meterbook/internal/demo"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// stalledReader is a client that takes the first bytes of its answer and no more, until it is released.
type stalledReader struct {
	*httptest.ResponseRecorder
	stalled  func()
	released chan struct{}
}

func (r stalledReader) Write(body []byte) (int, error) {
	r.stalled()
	<-r.released
	return r.ResponseRecorder.Write(body)
}

func TestSlowReadersOfReportsHoldUpNobody(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		if err := demo.Copiers(api.Context(), api.Service, 40, 1, func(int) {}); err != nil {
			t.Fatal(err)
		}
		api.Bill(rental.BillingRunStartInput{})
		const report = "/reports/invoices.csv"
		whole := string(api.Get(report).Body)
		viewers := []apitest.Client{api.As(access.RoleViewer), api.As(access.RoleViewer)}

		// They are more than the database has connections to read with.
		var stalled, ended sync.WaitGroup
		released := make(chan struct{})
		for i := range 20 {
			request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, report, nil)
			request.Header.Set("Authorization", "Bearer "+viewers[i%2].Key)
			reader := stalledReader{httptest.NewRecorder(), sync.OnceFunc(stalled.Done), released}
			stalled.Add(1)
			ended.Go(func() {
				api.Server.ServeHTTP(reader, request)
				if reader.Body.String() != whole {
					t.Errorf("a slow reader got %.300s", reader.Body)
				}
			})
		}
		stalled.Wait()
		wantStatus(t, viewers[0].Get(report), http.StatusTooManyRequests)
		wantStatus(t, viewers[0].Get("/invoices/1/pdf"), http.StatusOK)
		wantStatus(t, api.Get(report), http.StatusOK)
		close(released)
		ended.Wait()
		wantStatus(t, viewers[0].Get(report), http.StatusOK)
	})
}

const (
	importReadings = `mutation($f: Upload) { readingBatchImport(input: {file: {upload: $f}}) { batch { counts { total } } userErrors { message } } }`
	importFleet    = `mutation($f: Upload) { fleetImport(input: {files: [{upload: $f}]}) { userErrors { message } } }`
	formPart       = "--x\r\nContent-Disposition: form-data; name="
)

func uploadStart(query string) string {
	return formPart + "operations\r\n\r\n" + `{"variables":{"f":null},"query":"` + query + "\"}\r\n" +
		formPart + "map\r\n\r\n" + `{"0":["variables.f"]}` + "\r\n" + formPart + "0; filename=a.csv\r\n\r\nUnit,Reading\n"
}

// startUpload sends the headers of a 50 MB upload and the start of its body, and gives a function that waits for the answer.
func startUpload(t *testing.T, client apitest.Client, start string) (answer func() apitest.JSON) {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(client.URL, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	fmt.Fprintf(conn, "POST /graphql HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n"+
		"Content-Type: multipart/form-data; boundary=x\r\nContent-Length: 50000000\r\n\r\n%s", client.Key, start)
	return func() apitest.JSON {
		_ = conn.SetReadDeadline(time.Now().Add(30 * time.Second))
		response, err := http.ReadResponse(bufio.NewReader(conn), nil)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = response.Body.Close() }()
		body, _ := io.ReadAll(response.Body)
		return apitest.Parse(t, body)
	}
}

func TestTheRoleIsCheckedBeforeAnUploadIsRead(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	startUpload(t, api.As(access.RoleViewer), "")().Refusal().Want("code", "FORBIDDEN")
	startUpload(t, api.As(access.RoleCounter), uploadStart(importFleet))().Refusal().Want("code", "FORBIDDEN")
}

func TestOnlyFourLargeUploadsAreTakenAtOnce(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	// A pipe takes a write only as the server reads it.
	taken := make(chan *io.PipeWriter, 5)
	var ended sync.WaitGroup
	for range cap(taken) {
		body, sender := io.Pipe()
		request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/graphql", body)
		request.Header.Set("Authorization", "Bearer "+api.Key)
		request.Header.Set("Content-Type", "multipart/form-data; boundary=x")
		ended.Go(func() {
			answer := httptest.NewRecorder()
			api.Server.ServeHTTP(answer, request)
			apitest.Parse(t, answer.Body.Bytes()).Want("data.readingBatchImport.batch.counts.total", "1")
		})
		go func() {
			fmt.Fprint(sender, uploadStart(importReadings)+strings.Repeat("\n", 10_000))
			taken <- sender
		}()
	}
	senders := []*io.PipeWriter{<-taken, <-taken, <-taken, <-taken}
	api.Upload(importReadings, apitest.Vars{"f": nil}, "f", "small.csv", []byte("Unit,Reading\nA,1\nB,2\n")).
		Want("data.readingBatchImport.batch.counts.total", "2")
	if len(taken) > 0 {
		t.Error("a fifth upload was read")
	}
	finish := func(sender *io.PipeWriter) {
		fmt.Fprint(sender, "A,1\r\n--x--\r\n")
		_ = sender.Close()
	}
	for _, sender := range senders {
		finish(sender)
	}
	finish(<-taken)
	ended.Wait()
}

func TestATemporaryFolderThatFailsIsNotTheUploadsFault(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	body := uploadStart(importReadings) + strings.Repeat("\n", 1<<20) + "\r\n--x--\r\n"
	got := wantStatus(t, api.Send(http.MethodPost, "/graphql", body, "Content-Type", "multipart/form-data; boundary=x"), http.StatusInsufficientStorage)
	if !strings.Contains(string(got.Body), "temporary disk") {
		t.Errorf("it says %s", got.Body)
	}
}
