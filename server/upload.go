package server

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"strconv"
	"strings"

	"github.com/99designs/gqlgen/graphql"

	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/service"
	"meterbook/internal/tempfile"
)

// maxParts is far more than the 20 files of a move and their two fields.
const maxParts = 100

// upload is the body of one request that follows the GraphQL multipart request convention.
type upload struct {
	server *Server
	// fields are the parts operations and map.
	fields map[string]string
	files  map[string][]graphql.Upload
	// content has all the files, end to end.
	content tempfile.Buffer
	// leave gives up the upload's place, if it has one.
	leave func()
}

var errMalformedUpload = refusal.Invalid("",
	"The multipart body is malformed or cut short. Send the parts operations and map, and then the file.")

// read checks the role before it takes any of the body, and again, for the operation, before it takes a file.
func (u *upload) read(w http.ResponseWriter, r *http.Request, p *params) error {
	// This lets a refusal go out without waiting for the rest of the body.
	w.Header().Set("Connection", "close")
	role := service.ActorOf(r.Context()).Role
	if err := permit(role, access.RoleCounter, "An upload"); err != nil {
		return err
	}
	if err := limitBody(w, r, maxUploadBytes); err != nil {
		return err
	}
	r.Body = steadyReader{r.Body, r.Context(), http.NewResponseController(w)}
	parts, err := r.MultipartReader()
	if err != nil {
		return errMalformedUpload
	}
	if err := u.readParts(r, parts, role); err != nil {
		return uploadFailure(err)
	}
	w.Header().Del("Connection")
	return u.placeFiles(p)
}

func uploadFailure(err error) error {
	if e, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return tooLarge(e.Limit)
	}
	if refusal.From(err) != nil {
		return withDiskStatus(err)
	}
	if e, ok := errors.AsType[interface {
		error
		Timeout() bool
	}](err); ok && e.Timeout() {
		return statusError{overLimit("The upload stalled or ran out of time. Send it again."), http.StatusRequestTimeout}
	}
	return errMalformedUpload
}

func (u *upload) readParts(r *http.Request, parts *multipart.Reader, role access.Role) error {
	u.fields, u.files = map[string]string{}, map[string][]graphql.Upload{}
	for range maxParts {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a body that was cut short
			return nil
		}
		if err != nil {
			return err
		}
		if part.FileName() == "" {
			err = u.readField(part)
		} else {
			err = u.readFile(r, part, role)
		}
		if err != nil {
			return err
		}
	}
	return overLimit("An upload may have fewer than %d parts. Send its files in several requests.", maxParts)
}

func (u *upload) readField(part *multipart.Part) error {
	name := part.FormName()
	if _, seen := u.fields[name]; seen || name != "operations" && name != "map" {
		return nil
	}
	text, err := io.ReadAll(io.LimitReader(part, maxFieldBytes+1))
	if len(text) > maxFieldBytes {
		return tooLarge(maxFieldBytes)
	}
	u.fields[name] = string(text)
	return err
}

func (u *upload) readFile(r *http.Request, part *multipart.Part, role access.Role) error {
	if len(u.files) == 0 {
		if err := u.admit(r, role); err != nil {
			return err
		}
	}
	start := u.content.Size()
	size, err := io.Copy(&u.content, part)
	u.files[part.FormName()] = append(u.files[part.FormName()], graphql.Upload{
		File: io.NewSectionReader(&u.content, start, size), Size: size, ContentType: part.Header.Get("Content-Type"),
		Filename: clip(strings.ReplaceAll(part.FileName(), "\x00", "")),
	})
	return err
}

// admit refuses an operation that is beyond the role, and waits for a place. Other faults are reported once all is read.
func (u *upload) admit(r *http.Request, role access.Role) (err error) {
	var p params
	if decodeJSON(strings.NewReader(u.fields["operations"]), "", &p) == nil && p.Query != nil {
		if doc, _ := u.server.document(*p.Query); doc != nil && doc.Operations.ForName(p.OperationName) != nil {
			err = checkRoles(doc.Operations.ForName(p.OperationName), p.Variables, role)
		}
	}
	isSmall := 0 <= r.ContentLength && r.ContentLength <= smallUploadBytes
	if err == nil && !isSmall {
		u.leave, err = u.server.uploading.await(r.Context())
	}
	return err
}

func (u *upload) placeFiles(p *params) error {
	var places map[string][]string
	if err := refusal.First(
		decodeJSON(strings.NewReader(u.fields["operations"]), "The part operations", p),
		decodeJSON(strings.NewReader(u.fields["map"]), "The part map", &places),
	); err != nil {
		return err
	}
	for name, paths := range places {
		if len(u.files[name]) != 1 || len(paths) != 1 {
			return refusal.Invalid("map", "Send one file as the part %.40q, and map it to one variable.", name)
		}
		placed := place(map[string]any{"variables": p.Variables}, strings.Split(paths[0], "."), u.files[name][0])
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

func (u *upload) close() {
	_ = u.content.Close() // it has been read, or never will be
	if u.leave != nil {
		u.leave()
	}
}
