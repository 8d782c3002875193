// Package tempfile keeps bytes that may be too many for memory: uploads, finished reports, and the rows of a large import.
package tempfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"

	"meterbook/internal/refusal"
)

// memoryBytes is how much a buffer holds before it needs the disk.
const memoryBytes = 1 << 20

// ErrNoRoom is what users are told when the temporary folder cannot be written. The log has the cause.
var ErrNoRoom error = refusal.New(refusal.LimitExceeded, "",
	"The server's temporary disk is full or cannot be written. Ask whoever runs it to make room there, then try again.")

// Buffer is written once and then read. It starts in memory and moves to a temporary file as it grows.
// The zero value is ready to use, and must be closed.
type Buffer struct {
	memory []byte
	file   *os.File
	// named is set if the file could not be removed while open, as on Windows.
	named bool
	size  int64
}

// Write fails only with ErrNoRoom.
func (b *Buffer) Write(data []byte) (int, error) {
	if b.file == nil && len(b.memory)+len(data) <= memoryBytes {
		b.memory = append(b.memory, data...)
	} else if err := b.writeToFile(data); err != nil {
		slog.Error("a temporary file cannot be written: make room, or set TMPDIR to another folder", "error", err.Error())
		return 0, fmt.Errorf("%w (%w)", ErrNoRoom, err)
	}
	b.size += int64(len(data))
	return len(data), nil
}

func (b *Buffer) writeToFile(data []byte) (err error) {
	if b.file == nil {
		b.file, err = os.CreateTemp("", "meterbook-")
		if err != nil {
			return err
		}
		// With no name, the file goes even if the process is killed.
		b.named = os.Remove(b.file.Name()) != nil
		data = append(b.memory, data...)
		b.memory = nil
	}
	_, err = b.file.Write(data)
	return err
}

// Size is the number of bytes written.
func (b *Buffer) Size() int64 { return b.size }

// ReadAt implements io.ReaderAt.
func (b *Buffer) ReadAt(into []byte, offset int64) (int, error) {
	if b.file == nil {
		return bytes.NewReader(b.memory).ReadAt(into, offset)
	}
	return b.file.ReadAt(into, offset)
}

// Reader gives all that has been written, from the start.
func (b *Buffer) Reader() *io.SectionReader { return io.NewSectionReader(b, 0, b.size) }

// Close gives the space back.
func (b *Buffer) Close() error {
	if b.file == nil {
		return nil
	}
	err := b.file.Close()
	if b.named {
		err = errors.Join(err, os.Remove(b.file.Name()))
	}
	return err
}
