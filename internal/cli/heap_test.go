package cli

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

func TestTheMemoryLimitFollowsWhatIsLive(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	steadyHeap()
	const size = 4 * steadyBytes
	await := func(what string, fits func(limit int64) bool) {
		t.Helper()
		for deadline := time.Now().Add(time.Minute); !fits(debug.SetMemoryLimit(-1)); time.Sleep(time.Millisecond) {
			if runtime.GC(); time.Now().After(deadline) {
				t.Fatalf("%s, the limit is %d", what, debug.SetMemoryLimit(-1))
			}
		}
	}
	large := make([]byte, size)
	await("while much is live", func(limit int64) bool { return limit >= 2*size })
	runtime.KeepAlive(large)
	await("after it", func(limit int64) bool { return limit < size })
}
