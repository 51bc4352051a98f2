package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/impexc/impexc/internal/report"
)

// maxMemory bounds the heap and stacks of the whole process. It catches what
// no narrower limit does, and so lies above the interpreter's own.
const maxMemory = 1500 << 20

var errOutOfMemory = fmt.Errorf("this needs more than the limit of %d MB of memory; split the program into smaller files", maxMemory>>20)

// ballast is never touched, so it takes no memory. The collector counts it,
// and so does not run all the time while a small heap turns over quickly.
var ballast []byte

// watchMemory returns a channel that is closed once more than limit bytes are in use.
func watchMemory(limit uint64) <-chan struct{} {
	exceeded := make(chan struct{})
	go func() {
		for range time.Tick(20 * time.Millisecond) {
			if memoryInUse() <= limit {
				continue
			}
			if runtime.GC(); memoryInUse() > limit {
				close(exceeded)
				return
			}
		}
	}()
	return exceeded
}

func tuneCollector() {
	ballast = make([]byte, 16<<20)
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), maxMemory+100<<20))
}

func memoryInUse() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() + samples[1].Value.Uint64()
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
