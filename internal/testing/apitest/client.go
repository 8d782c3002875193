package apitest

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"
)

// Vars are a request's variables, or an input object among them.
type Vars = map[string]any

// Client calls a server with one key.
type Client struct {
	URL, Key string
	HTTP     *http.Client
	tb       testing.TB
}

// NewClient gives a client for a server's base URL.
func NewClient(tb testing.TB, url, key string) Client {
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	tb.Cleanup(transport.CloseIdleConnections)
	return Client{URL: url, Key: key, HTTP: &http.Client{Transport: transport}, tb: tb}
}

// For gives the same client, reporting to a subtest.
func (c Client) For(tb testing.TB) Client {
	c.tb = tb
	return c
}

// Do runs an operation and gives its data. Any error or user error fails the test.
func (c Client) Do(query string, vars ...Vars) JSON {
	c.tb.Helper()
	answer := c.Try(query, vars...)
	if answer.Refusal().Exists() {
		c.tb.Fatalf("%s\nwas refused: %s", query, answer.Refusal())
	}
	return answer.Get("data")
}

// Refused runs an operation that must be refused with this code, and gives the code, field and message.
func (c Client) Refused(code, query string, vars ...Vars) JSON {
	c.tb.Helper()
	answer := c.Try(query, vars...)
	if answer.Refusal().Str("code") != code {
		c.tb.Fatalf("%.500s\nwant %s, got %.1000s", query, code, answer)
	}
	return answer.Refusal()
}

// Try gives the whole answer, whatever it says. It may be called from any goroutine.
func (c Client) Try(query string, vars ...Vars) JSON {
	c.tb.Helper()
	return c.Send(http.MethodPost, "/graphql", c.operation(query, vars)).JSON()
}

func (c Client) operation(query string, vars []Vars) string {
	request := Vars{"query": query}
	if len(vars) > 0 {
		request["variables"] = vars[0]
	}
	body, err := json.Marshal(request)
	if err != nil {
		c.tb.Error(err)
	}
	return string(body)
}

// Upload is Try with a file for the variable at a path such as "input.file", which vars must hold as nil.
func (c Client) Upload(query string, vars Vars, path, filename string, content []byte) JSON {
	c.tb.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	err := errors.Join(form.WriteField("operations", c.operation(query, []Vars{vars})), form.WriteField("map", `{"0":["variables.`+path+`"]}`))
	file, fileErr := form.CreateFormFile("0", filename)
	if fileErr == nil {
		_, fileErr = file.Write(content)
	}
	if err := errors.Join(err, fileErr, form.Close()); err != nil {
		c.tb.Error(err)
	}
	return c.Send(http.MethodPost, "/graphql", body.String(), "Content-Type", form.FormDataContentType()).JSON()
}

// Response is a whole HTTP response.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
	tb     testing.TB
}

// JSON parses the body.
func (r Response) JSON() JSON {
	r.tb.Helper()
	return Parse(r.tb, r.Body)
}

// Get fetches a download.
func (c Client) Get(path string) Response {
	c.tb.Helper()
	return c.Send(http.MethodGet, path, "")
}

// Send makes any request. The headers are names and values in turn.
func (c Client) Send(method, path, body string, headers ...string) Response {
	c.tb.Helper()
	response, err := c.Open(method, path, body, headers...)
	if err != nil {
		c.tb.Error(err)
		return Response{tb: c.tb}
	}
	content, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		c.tb.Error(err)
	}
	return Response{response.StatusCode, response.Header, content, c.tb}
}

// Open is Send for a response that is read as it comes, or may not come.
func (c Client) Open(method, path, body string, headers ...string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(c.tb.Context(), method, c.URL+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if c.Key != "" {
		request.Header.Set("Authorization", "Bearer "+c.Key)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	return c.HTTP.Do(request)
}
