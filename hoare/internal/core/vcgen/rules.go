package vcgen

// This file has the rules of the constructors that need no annotation.

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A flow is an assertion for each way of being: ordinary, or with an
// exception. A way that it lacks is impossible.
type flow struct {
	normal *Point
	raised []Exit
}

func ordinary(p *Point) flow { return flow{normal: p} }

// apply returns the postconditions of t from the preconditions in. It may
// reuse in.raised.
func (g *generator) apply(t *semantics.Term, in flow) flow {
	if t.Effects.Exceptions == 2 {
		return g.catcher(t, in)
	}
	if in.normal == nil {
		return in
	}
	out := g.rule(t, *in.normal)
	out.raised = followedBy(in.raised, out.raised) // below e = 2, exceptions pass through
	return out
}

// followedBy may reuse either list, so that deep nesting does not copy them at each level.
func followedBy(earlier, later []Exit) []Exit {
	if len(earlier) == 0 {
		return later
	}
	return append(earlier, later...)
}

func (g *generator) visit(t *semantics.Term) {
	if g.writtenOut > 0 {
		if g.work++; g.work > g.options.MaxWork {
			panic(ErrTooLarge)
		}
	}
	if g.step != nil && t.Body == nil && !slices.Contains(g.step.Rules, t.Kind) {
		g.step.Rules = append(g.step.Rules, t.Kind)
	}
}

// catcher has the rules that look at the exceptions that come in.
func (g *generator) catcher(t *semantics.Term, in flow) flow {
	g.visit(t)
	switch t.Kind {
	case semantics.Compose:
		return g.compose(t, in)
	case semantics.Copair:
		return g.copair(t, in)
	case semantics.Derived, semantics.Located:
		return g.apply(t.Body, in)
	case semantics.Untag:
		caught, passed := g.take(t.Exception, in.raised)
		return flow{caught, passed}
	}
	panic(fmt.Sprintf("vcgen: no rule for the catcher %v", t.Kind))
}

// take joins the exits of one exception, and returns the others.
func (g *generator) take(e *semantics.Exception, exits []Exit) (taken *Point, others []Exit) {
	var points []*Point
	others = make([]Exit, 0, len(exits))
	for _, exit := range exits {
		if exit.Exception == e {
			points = append(points, new(exit.Point))
		} else {
			others = append(others, exit)
		}
	}
	return g.joinAll(points), others
}

func (g *generator) rule(t *semantics.Term, p Point) flow {
	g.visit(t)
	if g.side != nil {
		if out, applies := g.side.rule(t, p); applies {
			return out
		}
	}
	switch t.Kind {
	case semantics.Compose:
		return g.compose(t, ordinary(&p))
	case semantics.Copair:
		return g.copair(t, ordinary(&p))
	case semantics.Pair:
		return g.pair(t, p)
	case semantics.Down:
		return g.apply(t.Parts[0], ordinary(&p))
	case semantics.Derived:
		return g.rule(t.Body, p)
	case semantics.Located:
		return g.command(t, p)
	case semantics.Tag:
		if t.Span != (lang.Span{}) {
			p.value = p.value.raisedAt(t.Span)
		}
		return flow{raised: []Exit{{t.Exception, p}}}
	case semantics.Empty:
		return flow{} // no ordinary value has type void
	case semantics.Update:
		p.State = p.State.with(t.Location, g.named(t.Location.Name, p.value.term))
		return ordinary(p.giving(unit))
	case semantics.Input:
		return ordinary(g.read(p))
	case semantics.Output:
		return ordinary(g.print(t, p))
	case semantics.Loop:
		return g.loop(t, p)
	case semantics.Call:
		return g.call(t, p)
	case semantics.Forall, semantics.Exists:
		return g.quantifier(t, p)
	case semantics.Assert:
		return ordinary(g.establish(t.Parts, p, claim{lang.Assertion, "assert", t}))
	case semantics.Assume:
		if assumed := g.suppose("assumption", t.Parts, p); t.Span != g.options.Ignore {
			return ordinary(assumed)
		}
		return ordinary(&p)
	}
	return ordinary(p.giving(g.result(t, p)))
}

// result has the rules of terms that neither write nor throw, and so keep
// every fact.
func (g *generator) result(t *semantics.Term, p Point) *symbolic {
	switch t.Kind {
	case semantics.Identity:
		return p.value
	case semantics.First:
		return p.value.left
	case semantics.Second:
		return p.value.right
	case semantics.Left:
		return &symbolic{term: formula.True, left: p.value}
	case semantics.Right:
		return &symbolic{term: formula.False, right: p.value}
	case semantics.Forget:
		return unit
	case semantics.Constant:
		return data(formula.Constant(t.Value, sortOf(t.To)))
	case semantics.Operator, semantics.Attempt:
		return g.operator(t, p)
	case semantics.Lookup:
		return data(p.State.Get(t.Location))
	case semantics.Initial:
		return data(g.frame.entry.Get(t.Location))
	case semantics.Choose:
		chosen := g.fresh("choice", sortOf(t.To))
		g.proof.Choices = append(g.proof.Choices, Choice{p.Path, chosen})
		return data(chosen)
	case semantics.Apply:
		return data(g.application(t, p))
	}
	panic(fmt.Sprintf("vcgen: no rule for %v", t.Kind))
}

func (g *generator) compose(t *semantics.Term, in flow) flow {
	for _, part := range t.Parts {
		in = g.apply(part, in)
	}
	return in
}

func (g *generator) pair(t *semantics.Term, p Point) flow {
	out := g.rule(t.Parts[0], p)
	if out.normal == nil {
		return out
	}
	first := out.normal.value
	out.normal = out.normal.giving(p.value)
	if out = g.apply(t.Parts[1], out); out.normal != nil {
		out.normal = out.normal.giving(&symbolic{left: first, right: out.normal.value})
	}
	return out
}

// split returns the parts of p in which its value, a sum, is each case.
func split(p *Point) (left, right *Point) {
	if p == nil {
		return nil, nil
	}
	return p.giving(orUnit(p.value.left)).where(p.value.term), p.giving(orUnit(p.value.right)).where(formula.Not(p.value.term))
}

func (g *generator) copair(t *semantics.Term, in flow) flow {
	left, right := split(in.normal)
	a := g.apply(t.Parts[0], ordinary(left))
	b := g.apply(t.Parts[1], flow{right, in.raised})
	return g.either(a, b)
}

// either is the disjunction of two flows.
func (g *generator) either(a, b flow) flow {
	return flow{g.join(a.normal, b.normal), followedBy(a.raised, b.raised)}
}

// command records the judgement on a command as a Step.
func (g *generator) command(t *semantics.Term, p Point) flow {
	outer, mustEnd := g.step, g.mustEnd
	step := &Step{Term: t, Before: p}
	if outer != nil {
		step.Depth = outer.Depth + 1
	}
	_, isGhost := t.Node.(*lang.Ghost)
	g.proof.Steps = append(g.proof.Steps, step)
	g.step, g.mustEnd = step, mustEnd || isGhost
	out := g.rule(t.Body, p)
	g.step, g.mustEnd = outer, mustEnd
	step.After, step.Raised = out.normal, slices.Clone(out.raised)
	return out
}

func (g *generator) read(p Point) *Point {
	inputs, consumed := p.State.Get(g.Program.Inputs), p.State.Get(g.Program.Consumed)
	more := formula.Lt(consumed, formula.Len(inputs))
	p.State = p.State.with(g.Program.Consumed, g.named("consumed", formula.Ite(more, formula.Add(consumed, formula.One), consumed)))
	return p.giving(&symbolic{term: more, left: data(formula.Get(inputs, consumed))})
}

func (g *generator) print(t *semantics.Term, p Point) *Point {
	outputs := p.State.Get(g.Program.Outputs)
	for _, printed := range p.value.flatten(t.From) {
		if printed.Sort == formula.IntSort {
			outputs = formula.Append(outputs, printed)
		}
	}
	p.State = p.State.with(g.Program.Outputs, g.named("outputs", outputs))
	return p.giving(unit)
}
