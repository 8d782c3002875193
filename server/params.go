package server

import (
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"strings"

	"meterbook/internal/refusal"
)

const multipartType = "multipart/form-data"

// params are what a GraphQL request sends, however it sends them.
type params struct {
	Query         *string        `json:"query"`
	OperationName string         `json:"operationName"`
	Variables     map[string]any `json:"variables"`
	Extensions    map[string]any `json:"extensions"`
}

func mediaType(r *http.Request) string {
	name, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return name
}

func (p *params) read(w http.ResponseWriter, r *http.Request, files *upload) error {
	var err error
	switch {
	case r.Method == http.MethodGet:
		err = p.readURL(r)
	case r.Method != http.MethodPost:
		w.Header().Set("Allow", "GET, POST")
		return statusError{refusal.Invalid("", "Use GET or POST."), http.StatusMethodNotAllowed}
	case mediaType(r) == "application/json":
		err = p.readJSON(w, r)
	case mediaType(r) == multipartType:
		err = files.read(w, r, p)
	default:
		return statusError{refusal.Invalid("", "Send JSON, with Content-Type: application/json."), http.StatusUnsupportedMediaType}
	}
	if err == nil && p.Query == nil {
		return refusal.Invalid("query", `The request has no query. Send one like {"query": "{ me { name } }"}.`)
	}
	return err
}

func limitBody(w http.ResponseWriter, r *http.Request, limit int64) error {
	if r.ContentLength > limit {
		return tooLarge(limit)
	}
	r.Body = http.MaxBytesReader(w, r.Body, limit)
	return nil
}

func tooLarge(limit int64) error {
	refused := overLimit("The request is larger than %d bytes. Send it in parts, or a file as an upload.", limit)
	return statusError{refused, http.StatusRequestEntityTooLarge}
}

func decodeJSON(from io.Reader, what string, into any) error {
	decoder := json.NewDecoder(from)
	decoder.UseNumber() // a decimal must never pass through a float
	err := decoder.Decode(into)
	if e, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return tooLarge(e.Limit)
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return refusal.Invalid(e.Field, "%s has a JSON %s where another type belongs.", what, e.Value)
	}
	if err != nil || decoder.More() {
		return refusal.Invalid("", "%s is not valid JSON.", what)
	}
	return nil
}

func (p *params) readJSON(w http.ResponseWriter, r *http.Request) error {
	if err := limitBody(w, r, maxBodyBytes); err != nil {
		return err
	}
	return decodeJSON(r.Body, "The body", p)
}

func (p *params) readURL(r *http.Request) error {
	values := r.URL.Query()
	if values.Has("query") {
		p.Query = new(values.Get("query"))
	}
	p.OperationName = values.Get("operationName")
	for name, into := range map[string]any{"variables": &p.Variables, "extensions": &p.Extensions} {
		if text := values.Get(name); text != "" {
			if err := decodeJSON(strings.NewReader(text), "The parameter "+name, into); err != nil {
				return err
			}
		}
	}
	return nil
}
