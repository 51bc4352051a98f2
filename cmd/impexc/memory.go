package main

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
)

// maxMemory bounds the heap and stacks of the whole process. It catches what
// no narrower limit does, and so lies above the interpreter's own.
const maxMemory = 1500 << 20

// garbageRoom is what the collector may use beyond maxMemory. At twice that it
// has lost the race, and the end of its cycle is not worth waiting for.
const garbageRoom = 75 << 20

var errOutOfMemory = fmt.Errorf("this needs more than the limit of %d MB of memory; split the program into smaller files", maxMemory>>20)

// ballast is never touched, so it takes no memory. The collector counts it,
// and so does not run all the time while a small heap turns over quickly.
var ballast []byte //nolint:unused // it only has to be reachable

// watchMemory returns a channel that is closed once more than limit bytes are in use.
func watchMemory(limit uint64) <-chan struct{} {
	exceeded := make(chan struct{})
	go func() {
		for range time.Tick(20 * time.Millisecond) {
			if live, withGarbage := memoryInUse(); live > limit || withGarbage > limit+2*garbageRoom {
				close(exceeded)
				return
			}
		}
	}()
	return exceeded
}

func tuneCollector() {
	// Making the ballast starts a collection, which a short run is spared.
	time.AfterFunc(15*time.Millisecond, func() { ballast = make([]byte, 16<<20) })
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), maxMemory+garbageRoom))
}

// memoryInUse counts the stacks, with the heap that the last collection kept
// and with all of it.
func memoryInUse() (live, withGarbage uint64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/heap/stacks:bytes"}, {Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"},
	}
	metrics.Read(samples)
	stacks := samples[0].Value.Uint64()
	return stacks + samples[1].Value.Uint64(), stacks + samples[2].Value.Uint64()
}

// refuseForMemory answers in place of a command that is abandoned, and returns
// the exit status.
func refuseForMemory(s *session, args []string) int {
	if command, _, err := newRootCommand(s).Find(args); err == nil {
		s.body = report.ErrorBody(command.Name())
	}
	s.fail(&report.Error{Status: report.BadInput, Code: "limit", Err: errOutOfMemory})
	s.finish()
	return int(s.status)
}
