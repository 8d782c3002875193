package server

import (
	"mime"
	"net/http"

	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// Download is a GET route for those with a role. Path is a ServeMux pattern.
type Download struct {
	Path  string
	Role  rental.Role
	serve handler
}

func (s *Server) guarded(d Download) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := permit(service.ActorOf(r.Context()).Role, d.Role, "This download"); err != nil {
			return err
		}
		ctx, cancel := within(w, r, transferTime)
		defer cancel()
		select {
		case s.downloading <- struct{}{}:
			defer func() { <-s.downloading }()
			return d.serve(w, r.WithContext(ctx))
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// sendAs names a file and its type. The disposition is "attachment", or "inline" for the browser to show it.
func sendAs(w http.ResponseWriter, disposition, filename, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": filename}))
}
