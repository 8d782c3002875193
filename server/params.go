package server

import (
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"

	"github.com/99designs/gqlgen/graphql"

	"meterbook/internal/refusal"
)

const multipartType = "multipart/form-data"

// params are what a GraphQL request sends, however it sends them.
type params struct {
	Query         *string        `json:"query"`
	OperationName string         `json:"operationName"`
	Variables     map[string]any `json:"variables"`
	Extensions    map[string]any `json:"extensions"`

	files []io.Closer
}

func mediaType(r *http.Request) string {
	name, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return name
}

func (p *params) read(w http.ResponseWriter, r *http.Request) error {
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
		err = p.readMultipart(w, r)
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

// readMultipart follows the GraphQL multipart request convention. Large files wait on disk.
func (p *params) readMultipart(w http.ResponseWriter, r *http.Request) error {
	if err := limitBody(w, r, maxUploadBytes); err != nil {
		return err
	}
	if err := r.ParseMultipartForm(maxBodyBytes); err != nil {
		if e, ok := errors.AsType[*http.MaxBytesError](err); ok {
			return tooLarge(e.Limit)
		}
		return refusal.Invalid("", "The multipart body is malformed or cut short. Send the parts operations and map, and then the file.")
	}
	var places map[string][]string
	if err := refusal.First(
		decodeJSON(strings.NewReader(r.PostFormValue("operations")), "The part operations", p),
		decodeJSON(strings.NewReader(r.PostFormValue("map")), "The part map", &places),
	); err != nil {
		return err
	}
	for name, paths := range places {
		if len(r.MultipartForm.File[name]) != 1 || len(paths) != 1 {
			return refusal.Invalid("map", "Send one file as the part %.40q, and map it to one variable.", name)
		}
		file, header, err := r.FormFile(name)
		if err != nil {
			return err
		}
		p.files = append(p.files, file)
		upload := graphql.Upload{
			File: file, Size: header.Size, ContentType: header.Header.Get("Content-Type"),
			Filename: clip(strings.ReplaceAll(header.Filename, "\x00", "")),
		}
		placed := place(map[string]any{"variables": p.Variables}, strings.Split(paths[0], "."), upload)
		if !placed {
			return refusal.Invalid("map", "%.80q leads to no variable. "+
				"Write it like variables.file, and send that variable as null.", paths[0])
		}
	}
	return nil
}

// place puts an upload at a path that must already exist.
func place(node any, path []string, upload graphql.Upload) bool {
	switch node := node.(type) {
	case map[string]any:
		child, exists := node[path[0]]
		if exists && len(path) == 1 {
			node[path[0]] = upload
		}
		return exists && (len(path) == 1 || place(child, path[1:], upload))
	case []any:
		i, err := strconv.Atoi(path[0])
		exists := err == nil && i >= 0 && i < len(node)
		if exists && len(path) == 1 {
			node[i] = upload
		}
		return exists && (len(path) == 1 || place(node[i], path[1:], upload))
	}
	return false
}

func (p *params) release(r *http.Request) {
	for _, file := range p.files {
		_ = file.Close() // it was only read
	}
	if r.MultipartForm != nil {
		_ = r.MultipartForm.RemoveAll()
	}
}
