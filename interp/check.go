package interp

import (
	"fmt"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// An annotation is a list of conjuncts, each of which is checked on its own.
type annotation []*conjunct

type conjunct struct {
	expr     lang.Expr
	holds    test
	mentions []place  // its variables that may be unknown
	context  compiler // to compile its parts, should it fail
}

// forAnnotation returns the context of an annotation at this place.
func (c compiler) forAnnotation() compiler {
	c.total, c.checked = true, true
	return c.nested()
}

func (c compiler) annotation(clauses ...lang.Expr) annotation {
	c = c.forAnnotation()
	var conjuncts annotation
	for _, e := range lang.Conjuncts(clauses...) {
		k := &conjunct{expr: e, context: c}
		collecting := c
		collecting.mentions = &k.mentions
		k.holds = collecting.test(e)
		conjuncts = append(conjuncts, k)
	}
	return conjuncts
}

// firstFalse returns the first false conjunct, and whether any before it was skipped.
func (a annotation) firstFalse(r *run) (broken *conjunct, skipped bool) {
	for _, k := range a {
		holds, known := k.evaluate(r, skipped)
		if known && !holds {
			return k, skipped
		}
		skipped = skipped || !known
	}
	return nil, skipped
}

// evaluate says whether k holds, if that can be known. After a skipped conjunct,
// which may be what rules out the case, k may be undefined without blame.
func (k *conjunct) evaluate(r *run, afterSkipped bool) (holds, known bool) {
	for i := range k.mentions {
		if p := &k.mentions[i]; value.IsUnknown(*p.in(r)) {
			r.fault = fault{variable: p.v}
			r.noteSkipped(k.expr, "checked")
			return false, false
		}
	}
	if afterSkipped {
		return k.evaluateOnTrial(r)
	}
	holds = k.holds(r)
	if r.failed {
		r.noteSkipped(k.expr, "checked")
		return false, false
	}
	return holds, true
}

func (k *conjunct) evaluateOnTrial(r *run) (holds, known bool) {
	r.fault = fault{}
	if known = r.attempt(func() { holds = k.holds(r) }); !known {
		r.noteSkipped(k.expr, "checked")
	}
	return holds, known
}

// attempt reports whether the evaluation f was defined and known. Only a limit escapes it.
func (r *run) attempt(f func()) bool {
	muted := r.muted
	r.muted = true
	end := r.protect(f)
	ok := end == nil && !r.failed
	r.muted, r.failed = muted, false
	if end != nil && end.violation == nil {
		panic(end)
	}
	return ok
}

// noteSkipped warns, once for each place, of what r.fault kept from being done.
func (r *run) noteSkipped(node lang.Node, done string) {
	r.failed = false
	r.noteOnce(node.Where(), func() string { return done + ": " + r.whyUnknown() })
}

func (r *run) noteOnce(at lang.Span, undone func() string) {
	if r.muted || r.noted[at] {
		return
	}
	if r.noted == nil {
		r.noted = map[lang.Span]bool{}
	}
	r.noted[at] = true
	r.warn("skipped-check", at, r.code.excerpt(at)+" was not "+undone())
}

// demand ends the run with a violation at the first false conjunct.
func (a annotation) demand(r *run, kind lang.ObligationKind, complaint string) {
	if broken, _ := a.firstFalse(r); broken != nil {
		r.violate(broken.violation(r, lang.Obligation{Kind: kind, At: broken.expr.Where()}, complaint))
	}
}

func (k *conjunct) violation(r *run, obligation lang.Obligation, complaint string) *Violation {
	return &Violation{Obligation: obligation, Message: complaint + ": " + r.code.excerpt(k.expr), Parts: k.explain(r)}
}

func (r *run) violate(v *Violation) {
	v.CallUnchecked = r.callUnchecked
	panic(&stop{outcome: Violated, at: v.At, message: v.Message, violation: v})
}

func (c compiler) assert(cmd *lang.Assert) exec {
	claim := c.annotation(cmd.Cond)
	event := c.site(AssertEvent, cmd, func(r *run) string { return "assert " + r.code.excerpt(cmd.Cond) })
	return func(r *run) signal {
		r.tick(&cmd.Span)
		claim.demand(r, lang.Assertion, "the assertion is false")
		r.emit(event)
		return next
	}
}

func (c compiler) assume(cmd *lang.Assume) exec {
	claim := c.annotation(cmd.Cond)
	event := c.site(AssertEvent, cmd, func(r *run) string { return "assume " + r.code.excerpt(cmd.Cond) })
	return func(r *run) signal {
		r.tick(&cmd.Span)
		broken, skipped := claim.firstFalse(r)
		if broken != nil {
			panic(&stop{outcome: Blocked, at: broken.expr.Where(), message: "the assumption is false: " + r.code.excerpt(broken.expr)})
		}
		r.result.Unconfirmed = r.result.Unconfirmed || skipped
		r.emit(event)
		return next
	}
}

type throwsClause struct {
	*lang.ThrowsClause
	cond annotation
}

func (c compiler) throwsClause(clause *lang.ThrowsClause) throwsClause {
	if clause.Cond == nil {
		return throwsClause{ThrowsClause: clause}
	}
	return throwsClause{clause, c.annotation(clause.Cond)}
}

// checkExit checks the clauses for the way that the routine's body ended.
func (rt *routine) checkExit(r *run, s signal) {
	if s != threw {
		rt.ensures.demand(r, lang.Postcondition, "the postcondition is false")
		return
	}
	allowed := false
	for _, clause := range rt.throws {
		if clause.Exception == r.thrown.exception {
			allowed = true
			r.bindPayload(clause.Binds)
			clause.cond.demand(r, lang.ExceptionalPostcondition, "the throws clause is false")
		}
	}
	if !allowed {
		name := rt.name
		if rt.proc.Kind == lang.MainProgram {
			name = "the program"
		}
		r.violate(&Violation{
			Obligation: lang.Obligation{Kind: lang.NoEscape, At: r.thrown.at},
			Message:    fmt.Sprintf("%s escapes from %s, and no throws clause allows it", &r.thrown, name),
		})
	}
}

// A measure is a decreases clause, with two rows of hidden slots for its values.
type measure struct {
	*lang.Measure
	parts           []*operand
	earlier, latest int
}

func newMeasure(rt *routine, decreases *lang.Measure) *measure {
	n := len(decreases.Parts)
	return &measure{Measure: decreases, earlier: rt.hide(n), latest: rt.hide(n)}
}

func (m *measure) compile(c compiler) { m.parts = c.forAnnotation().exprs(m.Parts) }

// take evaluates the measure into a row of slots.
func (m *measure) take(r *run, row int) {
	for i, part := range m.parts {
		v := part.get(r)
		if r.failed {
			r.noteSkipped(m, "checked")
			v = value.Unknown()
		}
		r.frame[row+i] = v
	}
}

// demandDecrease compares the first n parts of the two rows.
func (m *measure) demandDecrease(r *run, at lang.Span, n int) {
	earlier, latest := r.frame[m.earlier:][:n], r.frame[m.latest:][:n]
	complaint := "the measure does not decrease"
	for i, was := range earlier {
		if value.IsUnknown(was) || value.IsUnknown(latest[i]) {
			return
		}
		order := value.Cmp(latest[i], was)
		if order == 0 {
			continue
		}
		if order < 0 {
			if value.Sign(was) >= 0 {
				return
			}
			complaint = "the measure decreases from a negative value"
		}
		break
	}
	v := &Violation{
		Obligation: lang.Obligation{Kind: lang.Termination, At: at},
		Message:    fmt.Sprintf("%s: it goes from %s to %s", complaint, tuple(earlier), tuple(latest)),
	}
	out := newExporter()
	for i := range latest {
		v.Parts = out.add(v.Parts, r.code.excerpt(m.Parts[i]), nil, &latest[i])
	}
	r.violate(v)
}

func tuple(values []Value) string {
	if len(values) == 1 {
		return abridgeAll(values)
	}
	return "(" + abridgeAll(values) + ")"
}
