package semantics

import (
	"context"
	"fmt"
	"slices"

	"github.com/impexc/impexc/internal/value"
)

// EvaluateWithin is Evaluate, but also holds each evaluation of a subterm to
// its Effects. It returns the first excess, and counts the constructors in seen.
func EvaluateWithin(p *Program, r *Routine, options EvalOptions, seen map[string]int) (*Evaluation, error) {
	m := newMachine(context.Background(), p, options)
	w := &watcher{machine: m, seen: seen}
	m.observe = w.enter
	return m.run(r), w.excess
}

// A watcher keeps a log of the primitive effects, of which each term owns a stretch.
type watcher struct {
	*machine
	log    []event
	seen   map[string]int
	excess error
}

type event struct {
	read, written *Location
	marks         Marks
}

func (w *watcher) enter(t *Term, argument datum) func(datum) {
	var before state // of commands only, since the log already has each write
	if t.Kind == Located {
		before = w.snapshot()
	}
	start := len(w.log)
	if t.Kind == Derived {
		w.seen[legendKey(t)]++
	} else {
		w.seen[t.Kind.String()]++
	}
	return func(result datum) {
		w.record(t, start)
		problem := w.exceeds(t, before, argument, result)
		for _, e := range w.log[start:] {
			if problem == "" {
				problem = e.exceeds(t.Effects)
			}
		}
		if problem != "" && w.excess == nil {
			w.excess = fmt.Errorf("%v, decorated %v, %s", t, t.Effects, problem)
		}
		w.condense(start)
	}
}

func (w *watcher) record(t *Term, start int) {
	p, e := w.program, event{}
	switch t.Kind {
	case Lookup, Initial:
		e.read = t.Location
	case Update:
		e.written = t.Location
	case Choose:
		e.marks = NonDeterministic
	case Input:
		e.read, e.written, e.marks = p.Inputs, p.Consumed, InputOutput
	case Output:
		e.written, e.marks = p.Outputs, InputOutput
	case Assume:
		e.marks = MayNotEnd
	case Loop:
		if t.Loop.Counter == nil {
			e.marks = MayNotEnd
		}
	case Call, Apply:
		if t.Kind == Call && t.Routine.Cycle() != 0 {
			e.marks = MayNotEnd
		}
		hide(w.log[start:], t.Routine.Locals...)
	case Forall, Exists:
		hide(w.log[start:], t.Location)
	default:
		return
	}
	w.log = append(w.log, e)
}

// hide drops from the log the locations whose scope has ended.
func hide(log []event, locals ...*Location) {
	for i, e := range log {
		if slices.Contains(locals, e.read) {
			log[i].read = nil
		}
		if slices.Contains(locals, e.written) {
			log[i].written = nil
		}
	}
}

// condense keeps one of each event from start on.
func (w *watcher) condense(start int) {
	kept := w.log[:start]
	for _, e := range w.log[start:] {
		if !slices.Contains(kept[start:], e) {
			kept = append(kept, e)
		}
	}
	w.log = kept
}

func (e event) exceeds(bound *Effects) string {
	switch {
	case e.read != nil && (bound.State < 1 || !slices.Contains(bound.Reads, e.read)):
		return "reads " + e.read.Name
	case e.written != nil && (bound.State < 2 || !slices.Contains(bound.Writes, e.written)):
		return "writes " + e.written.Name
	case e.marks&^bound.Marks != 0:
		return "has the effects " + (&Effects{Marks: e.marks}).String()
	}
	return ""
}

func (w *watcher) exceeds(t *Term, before state, argument, result datum) string {
	for _, s := range []state{before, w.state} {
		if before == nil {
			break
		}
		for l := range s {
			if !value.Equal(before.get(l), w.state.get(l)) && (t.Effects.State < 2 || !slices.Contains(t.Effects.Writes, l)) {
				return "changes " + l.Name
			}
		}
	}
	raises := result.raised != nil && result.raised != argument.raised
	if raises && (t.Effects.Exceptions < 1 || !slices.Contains(t.Effects.Throws, result.raised)) {
		return "throws " + result.raised.Name
	}
	return ""
}
