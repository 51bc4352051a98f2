package interp

import (
	"strings"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// An EventKind says what has just happened in a run.
type EventKind string

// The kinds of event, each with its Node.
const (
	AssignEvent  EventKind = "assign"  // the *lang.Assign or *lang.Call, after its stores
	BranchEvent  EventKind = "branch"  // the *lang.Arm taken, or the *lang.If if none was
	GuardEvent   EventKind = "guard"   // the loop, before its invariants and guard are evaluated
	RoundEvent   EventKind = "round"   // the loop, whose guard held
	ExitEvent    EventKind = "exit"    // the loop, whose guard was false
	JumpEvent    EventKind = "jump"    // the *lang.Break, *lang.Continue or *lang.Return
	CallEvent    EventKind = "call"    // the *lang.Call, with the callee's variables
	ReturnEvent  EventKind = "return"  // the *lang.Call, with the callee's variables, also if it throws
	ThrowEvent   EventKind = "throw"   // the lang.Span that raised the exception
	CatchEvent   EventKind = "catch"   // the *lang.Handler
	FinallyEvent EventKind = "finally" // the *lang.Try
	AssertEvent  EventKind = "assert"  // the *lang.Assert or *lang.Assume, which did not fail
	ReadEvent    EventKind = "read"    // the *lang.Read
	PrintEvent   EventKind = "print"   // the *lang.Print
)

// An Event is a moment of a traced run. Its methods look at the run as it
// stands, so they may be called only until Options.Trace returns.
type Event struct {
	Kind  EventKind
	Node  lang.Node
	Span  lang.Span // of Node
	Depth int       // the number of calls under way

	run  *run
	site *site
}

// A site is what the compiler knows of the events at one place.
type site struct {
	kind    EventKind
	node    lang.Node
	routine *routine
	bound   []*lang.Var
	text    func(*run) string
}

// Text describes the event in a few words, such as "x := 3".
func (e Event) Text() string { return e.site.text(e.run) }

// Proc returns the procedure, lemma or main program that Variables belong to.
func (e Event) Proc() *lang.Proc { return e.site.routine.proc }

// Variables returns the variables in scope whose values are known: the globals,
// those of Proc, then the bound names from the outermost inwards.
func (e Event) Variables() []Binding {
	return e.run.bindings(newExporter(), e.run.code.prog.Globals, e.site.routine.variables, e.site.bound)
}

// Exception returns the exception in flight, or nil. That includes one which
// has just been caught, and one which waits for a finally to end.
func (e Event) Exception() *Exception {
	if e.run.thrown.exception != nil {
		return e.run.exception(newExporter())
	}
	return e.run.waiting
}

// site returns nil unless the run is traced.
func (c compiler) site(kind EventKind, node lang.Node, text func(*run) string) *site {
	if !c.trace {
		return nil
	}
	return &site{kind, node, c.routine, c.bound, text}
}

func fixed(text string) func(*run) string { return func(*run) string { return text } }

func (r *run) emit(s *site) {
	if s != nil {
		r.deliver(s)
	}
}

func (r *run) deliver(s *site) {
	node := s.node
	if s.kind == ThrowEvent {
		node = r.thrown.at
	}
	r.opts.Trace(Event{Kind: s.kind, Node: node, Span: node.Where(), Depth: r.depth, run: r, site: s})
}

// announced returns body, preceded by an event if the run is traced.
func (c compiler) announced(kind EventKind, node lang.Node, text func(*run) string, body exec) exec {
	event := c.site(kind, node, text)
	if event == nil {
		return body
	}
	return func(r *run) signal {
		r.deliver(event)
		return body(r)
	}
}

func (c compiler) throwSite() *site {
	return c.site(ThrowEvent, nil, func(r *run) string { return "throw " + r.thrown.String() })
}

// raiser returns run.abort, followed by an event if the run is traced.
func (c compiler) raiser() exec {
	if !c.trace {
		return (*run).abort
	}
	event := c.throwSite()
	return func(r *run) signal {
		s := r.abort()
		if s == threw {
			r.deliver(event)
		}
		return s
	}
}

func abridgeAll(values []Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = value.Abridge(v)
	}
	return strings.Join(texts, ", ")
}
