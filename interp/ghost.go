package interp

import (
	"sync"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// entersGhost reports whether cmd is ghost code wherever it stands.
func entersGhost(cmd lang.Cmd) bool {
	_, marked := cmd.(*lang.Ghost)
	call, isCall := cmd.(*lang.Call)
	return marked || isCall && call.Proc.Kind == lang.Lemma
}

func assignedGhosts(prog *lang.Program) map[*lang.Var]bool {
	assigned := map[*lang.Var]bool{}
	for _, p := range append([]*lang.Proc{prog.Main}, prog.Procs...) {
		lang.Inspect(p, func(n lang.Node) bool {
			if t, ok := n.(*lang.Target); ok && t.Var.Ghost {
				assigned[t.Var] = true
			}
			_, isExpr := n.(lang.Expr)
			return !isExpr
		})
	}
	return assigned
}

// assumingProcs returns those that may reach an assume, themselves or in a callee.
func assumingProcs(prog *lang.Program) map[*lang.Proc]bool {
	var found []*lang.Proc
	callers := map[*lang.Proc][]*lang.Proc{}
	for _, p := range prog.Procs {
		lang.Inspect(p, func(n lang.Node) bool {
			switch n := n.(type) {
			case *lang.Assume:
				found = append(found, p)
			case *lang.Call:
				callers[n.Proc] = append(callers[n.Proc], p)
			}
			_, isExpr := n.(lang.Expr)
			return !isExpr
		})
	}
	assuming := map[*lang.Proc]bool{}
	for i := 0; i < len(found); i++ {
		if p := found[i]; !assuming[p] {
			assuming[p], found = true, append(found, callers[p]...)
		}
	}
	return assuming
}

func (program *code) mayAssume(cmds ...lang.Cmd) (found bool) {
	for _, cmd := range cmds {
		lang.Inspect(cmd, func(n lang.Node) bool {
			_, isAssume := n.(*lang.Assume)
			call, isCall := n.(*lang.Call)
			found = found || isAssume || isCall && program.assuming()[call.Proc]
			return !found
		})
	}
	return found
}

// logical reports whether v only stands for a value in annotations.
func (program *code) logical(v *lang.Var) bool {
	return (v.Ghost || v.Logical) && !program.assigned[v] && (v.Kind == lang.GlobalVar || v.Kind == lang.StateVar)
}

// neverKnown reports whether v is assigned by ghost code that this mode skips.
func (program *code) neverKnown(v *lang.Var) bool { return !program.ghosts && program.assigned[v] }

func (program *code) mayBeUnknown(v *lang.Var) bool {
	return program.logical(v) || program.assigned[v]
}

// lenient lets a run go on past ghost code that needs an unknown value, by
// forgetting all that the code could write. If the code could also jump, that
// is left to the code around it, unless this is the outermost.
func (program *code) lenient(at lang.Span, cmds []lang.Cmd, body exec, outermost bool) exec {
	possible := sync.OnceValue(func() *effects {
		e := &effects{writes: map[*lang.Var]bool{}, called: map[*lang.Proc]bool{}, assumes: program.mayAssume(cmds...)}
		e.collect(cmds, scope{})
		return e
	})
	return func(r *run) signal {
		s := body(r)
		if s != undecided || possible().jumps && !outermost {
			return s
		}
		for v := range possible().writes {
			p := placeOf(v)
			*p.in(r) = value.Unknown()
		}
		r.thrown.exception = nil
		r.result.Unconfirmed = r.result.Unconfirmed || possible().assumes
		r.noteSkipped(at, "run")
		return next
	}
}

// passedOver stands for ghost code that may reach an assume, in a mode that
// does not run it. The run may be one that the assumption rules out.
func passedOver(at lang.Span) exec {
	return func(r *run) signal {
		r.result.Unconfirmed = true
		r.noteOnce(at, func() string { return "run: it may reach an assumption, but this run leaves ghost code out" })
		return next
	}
}

// effects are what some commands may do.
type effects struct {
	writes         map[*lang.Var]bool
	called         map[*lang.Proc]bool
	jumps, assumes bool
}

// A scope says what lies between a command and those whose effects are wanted.
type scope struct{ loop, call bool }

func (e *effects) collect(cmds []lang.Cmd, within scope) {
	visit := func(n lang.Node) bool {
		switch n := n.(type) {
		case *lang.While:
			e.collect(n.Body, scope{loop: true, call: within.call})
			return false
		case *lang.For:
			e.collect(n.Body, scope{loop: true, call: within.call})
			return false
		case *lang.Break, *lang.Continue:
			e.jumps = e.jumps || !within.loop
		case *lang.Return, *lang.Throw:
			e.jumps = e.jumps || !within.call
		case *lang.Target:
			if !within.call || n.Var.Kind == lang.GlobalVar {
				e.writes[n.Var] = true
			}
		case *lang.Call:
			if !e.called[n.Proc] {
				e.called[n.Proc] = true
				e.collect(n.Proc.Body, scope{call: true})
			}
		}
		return true
	}
	for _, cmd := range cmds {
		lang.Inspect(cmd, visit)
	}
}
