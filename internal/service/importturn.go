package service

import (
	"context"
	"os"
	"runtime/debug"
	"sync"
)

const (
	// smallImportBytes is the size, unpacked, up to which files need little memory and do not wait for a large one.
	smallImportBytes   = 256 << 10
	smallImportsAtOnce = 2
	// importMemory leaves room under 512 MB for the program itself and for SQLite, whose memory is not Go's.
	importMemory = 340 << 20
)

// importTurns has a place for each import that may run at one time.
type importTurns struct {
	small, large chan struct{}
}

func newImportTurns() importTurns {
	return importTurns{small: make(chan struct{}, smallImportsAtOnce), large: make(chan struct{}, 1)}
}

// AwaitImportTurn waits until files of this size, unpacked, may be read into memory. Call done when their import ends.
func (s *Service) AwaitImportTurn(ctx context.Context, bytes int64) (done func(), err error) {
	turns := s.imports.large
	if bytes <= smallImportBytes {
		turns = s.imports.small
	}
	select {
	case turns <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if turns == s.imports.small {
		return func() { <-turns }, nil
	}
	restore := LimitMemoryForImport()
	return func() {
		restore()
		<-turns
	}, nil
}

// memoryLimit is the state of Go's soft limit, which is one for the process.
var memoryLimit struct {
	sync.Mutex
	imports int
	usual   int64
}

// LimitMemoryForImport makes the collector work harder as memory nears importMemory, until restore is called.
// Left alone, it lets the heap grow to twice what is in use. An operator's own GOMEMLIMIT stands.
func LimitMemoryForImport() (restore func()) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	memoryLimit.Lock()
	defer memoryLimit.Unlock()
	memoryLimit.imports++
	if memoryLimit.imports == 1 {
		memoryLimit.usual = debug.SetMemoryLimit(importMemory)
	}
	return func() {
		memoryLimit.Lock()
		defer memoryLimit.Unlock()
		memoryLimit.imports--
		if memoryLimit.imports == 0 {
			debug.SetMemoryLimit(memoryLimit.usual)
		}
	}
}
