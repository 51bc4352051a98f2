package interp

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"

	"github.com/impexc/impexc/lang"
)

const (
	maxDepth    = 12 * closuresPerStack // calls under way: about 1.5 million
	maxMemory   = 1100 << 20            // bytes in use, above what the process held before
	maxText     = 128 << 20             // bytes of one print, or of a reported state
	maxWarnings = 20                    // of one code

	// closuresPerStack bounds the closures under way on one goroutine's stack,
	// whose overflow would end the process.
	closuresPerStack = 1 << 17
	// garbageSlack is how far past maxMemory the heap may be before it is collected.
	garbageSlack = 300 << 20
	stepsPerPoll = 1 << 16
)

// A budget is the part of a run that enforces limits.
type budget struct {
	granted  int64 // steps handed out as fuel
	maxSteps int64
	baseline uint64 // the least memory seen in use
}

func (r *run) steps() int64 { return r.granted - r.Fuel }

// tick counts one step.
func (r *run) tick(at *lang.Span) {
	if r.Fuel--; r.Fuel < 0 {
		r.pollAt(at)
	}
}

//go:noinline
func (r *run) pollAt(at *lang.Span) {
	r.at = *at
	r.poll()
}

// poll checks every limit and hands out more fuel.
func (r *run) poll() {
	steps := r.steps()
	if r.maxSteps > 0 && steps > r.maxSteps {
		r.granted, r.Fuel = r.maxSteps, 0
		r.limit(r.at, fmt.Sprintf("the run did not end within %d steps", r.maxSteps))
	}
	r.checkContext()
	if steps > stepsPerPoll { // short runs are spared the cost
		r.checkMemory()
		r.mustFlush()
	}
	r.Fuel = stepsPerPoll
	if r.maxSteps > 0 {
		r.Fuel = min(r.Fuel, r.maxSteps-steps)
	}
	r.granted = steps + r.Fuel
}

func (r *run) checkContext() {
	switch err := r.ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		r.limit(r.at, "the run ran out of time")
	case err != nil:
		r.limit(r.at, "the run was interrupted")
	}
}

// checkMemory looks at the whole process, since Go keeps no finer account.
func (r *run) checkMemory() {
	inUse := memoryInUse()
	if r.baseline == 0 && inUse > garbageSlack { // an earlier run's garbage must not raise the limit
		runtime.GC()
		inUse = memoryInUse()
	}
	if r.baseline == 0 || inUse < r.baseline {
		r.baseline = inUse
	}
	if inUse-r.baseline > maxMemory+garbageSlack {
		runtime.GC()
		if memoryInUse() > r.baseline+maxMemory {
			r.limit(r.at, fmt.Sprintf("the run needs more than %d MB of memory", maxMemory>>20))
		}
	}
}

func memoryInUse() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() + samples[1].Value.Uint64()
}

func (r *run) limit(at lang.Span, message string) {
	panic(&stop{outcome: Limit, at: at, message: message})
}

// onNewStack runs the body of a call on a goroutine of its own, and waits for it.
//
//go:noinline
func onNewStack[T any](r *run, at *lang.Span, body func(*run) T) T {
	if r.at = *at; r.depth >= maxDepth || r.opts.MaxDepth > 0 && r.depth >= r.opts.MaxDepth {
		r.limit(*at, fmt.Sprintf("calls are nested more than %d deep", r.depth-1))
	}
	r.checkMemory()
	var result T
	done := make(chan any)
	go func() {
		defer func() { done <- recover() }()
		result = body(r)
	}()
	if cause := <-done; cause != nil {
		panic(cause)
	}
	return result
}
