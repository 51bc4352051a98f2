package vcgen

import (
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// NewTheory reads the definitions of a program's functions. One that is
// recursive is consistent only if its own Proof holds.
func NewTheory(program *semantics.Program) *Theory {
	th := &Theory{Program: program, functions: map[*semantics.Routine]*formula.Func{}}
	for _, r := range program.Routines {
		if r.Function != nil {
			th.functions[r] = &formula.Func{Name: r.Name, Result: r.Function.Result, Recursive: r.Cycle() != 0}
		}
	}
	for r, f := range th.functions {
		g := th.newGenerator(program.Main, Options{})
		g.quiet = true
		var p Point
		for _, l := range r.Params {
			f.Params = append(f.Params, g.bind(l))
			p.State = p.State.with(l, f.Params[len(f.Params)-1])
		}
		if f.Body = g.value(r.Body, p); f.Recursive {
			f.Domain = formula.And(g.values(r.Requires, p)...)
		}
	}
	return th
}

// application returns the value of a function at the arguments that p gives.
func (g *generator) application(t *semantics.Term, p Point) *formula.Term {
	r := t.Routine
	g.use(r)
	if !g.quiet {
		caller := g.frame
		g.enter(t, p)
		g.frame = caller
	}
	f := g.functions[r]
	if g.proof.Routine.SameCycle(r) && !g.unrolling() {
		// A function's definition is never used to prove that it ends.
		if g.opaque[r] == nil {
			g.opaque[r] = &formula.Func{Name: f.Name, Params: f.Params, Result: f.Result}
		}
		f = g.opaque[r]
	}
	return formula.Apply(f, p.value.flatten(t.From)...)
}

// Func returns the symbol of one of the program's functions.
func (th *Theory) Func(decl *lang.Function) *formula.Func {
	for r, f := range th.functions {
		if r.Function == decl {
			return f
		}
	}
	return nil
}
