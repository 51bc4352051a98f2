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

// ghostWritten returns the variables that ghost code or a lemma assigns.
func ghostWritten(prog *lang.Program) map[*lang.Var]bool {
	written := map[*lang.Var]bool{}
	var visit func(cmds []lang.Cmd, inGhost bool)
	visit = func(cmds []lang.Cmd, inGhost bool) {
		for _, cmd := range cmds {
			ghost := inGhost || entersGhost(cmd)
			for _, t := range targets(cmd) {
				if ghost || t.Var.Ghost {
					written[t.Var] = true
				}
			}
			for _, block := range blocks(cmd) {
				visit(block, ghost)
			}
		}
	}
	visit(prog.Main.Body, false)
	for _, p := range prog.Procs {
		visit(p.Body, p.Kind == lang.Lemma)
	}
	return written
}

// logical reports whether v only stands for a value in annotations.
func (program *code) logical(v *lang.Var) bool {
	return v.Ghost && !program.ghostWritten[v] && (v.Kind == lang.GlobalVar || v.Kind == lang.StateVar)
}

// neverKnown reports whether v is assigned by ghost code that this mode skips.
func (program *code) neverKnown(v *lang.Var) bool { return !program.check && program.ghostWritten[v] }

func (program *code) mayBeUnknown(v *lang.Var) bool {
	return program.logical(v) || program.ghostWritten[v]
}

// lenient lets a run go on past ghost code that needs an unknown value, by
// forgetting all that the code could write. If the code could also jump, that
// is left to the code around it, unless this is the outermost.
func (c compiler) lenient(at lang.Span, cmds []lang.Cmd, body exec, outermost bool) exec {
	possible := sync.OnceValue(func() *effects {
		e := &effects{writes: map[*lang.Var]bool{}, called: map[*lang.Proc]bool{}}
		e.collect(cmds, false, false)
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

// effects are what some commands may do.
type effects struct {
	writes         map[*lang.Var]bool
	called         map[*lang.Proc]bool
	jumps, assumes bool
}

func (e *effects) collect(cmds []lang.Cmd, inLoop, inCallee bool) {
	for _, cmd := range cmds {
		loops, jumps := inLoop, false
		switch cmd := cmd.(type) {
		case *lang.While, *lang.For:
			loops = true
		case *lang.Break, *lang.Continue:
			jumps = !inLoop
		case *lang.Return:
			jumps = !inCallee
		case *lang.Throw:
			jumps = true
		case *lang.Assume:
			e.assumes = true
		case *lang.Call:
			jumps = cmd.Proc.Kind != lang.Lemma
			if !e.called[cmd.Proc] {
				e.called[cmd.Proc] = true
				e.collect(cmd.Proc.Body, false, true)
			}
		}
		e.jumps = e.jumps || jumps
		for _, t := range targets(cmd) {
			if !inCallee || t.Var.Kind == lang.GlobalVar {
				e.writes[t.Var] = true
			}
		}
		for _, block := range blocks(cmd) {
			e.collect(block, loops, inCallee)
		}
	}
}
