package db

import (
	"fmt"
	"runtime/debug"
)

// AsError is deferred to keep a panic in one piece of work from ending the process or others' work.
func AsError(err *error) {
	if failure := recover(); failure != nil {
		*err = fmt.Errorf("panic: %v\n%s", failure, debug.Stack())
	}
}
