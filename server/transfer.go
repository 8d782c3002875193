package server

import (
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	"meterbook/internal/tempfile"
)

// steadyWriter fails once the context has ended, or the client has taken nothing for stallTime.
type steadyWriter struct {
	ctx context.Context
	to  http.ResponseWriter
}

func (w steadyWriter) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	_ = http.NewResponseController(w.to).SetWriteDeadline(time.Now().Add(stallTime)) // as in withTimeLimit
	return w.to.Write(data)
}

// steadyReader fails once the context has ended, or the client has sent nothing for stallTime.
type steadyReader struct {
	io.ReadCloser
	ctx        context.Context
	connection *http.ResponseController
}

func (r steadyReader) Read(into []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	_ = r.connection.SetReadDeadline(time.Now().Add(stallTime)) // as in withTimeLimit
	// While the request runs, the server reads on to learn if the client has gone. A deadline would count as that.
	defer func() { _ = r.connection.SetReadDeadline(time.Time{}) }()
	return r.ReadCloser.Read(into)
}

// withDiskStatus keeps a full temporary disk from passing for the client's mistake.
func withDiskStatus(err error) error {
	if errors.Is(err, tempfile.ErrNoRoom) {
		return statusError{err, http.StatusInsufficientStorage}
	}
	return err
}
