package interp

import (
	"fmt"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A fault is why an expression has no value: it throws, or is not known.
//
// Expressions do not unwind. The first fault is recorded and sets run.failed,
// evaluation goes on with a dummy of the right type, and the command around it
// looks once. That is safe because expressions are pure, and because whatever
// could take long or end the run does nothing while run.failed is set.
type fault struct {
	at        lang.Span
	exception *lang.Exception // nil if the value is unknown
	index     Value           // of an IndexOutOfRange
	variable  *lang.Var       // that is unknown, or that a quantifier does not bound
}

// thrown is the exception in flight.
type thrown struct {
	exception *lang.Exception // nil if there is none
	payload   []Value
	at        lang.Span
}

func (t *thrown) String() string { return (&Exception{t.exception.Name, t.payload}).String() }

func (r *run) fail(f fault) {
	if !r.failed {
		r.failed, r.fault = true, f
	}
}

// abort ends the command whose expression failed.
func (r *run) abort() signal {
	r.failed = false
	if r.fault.exception == nil {
		return undecided
	}
	r.thrown.exception, r.thrown.at, r.thrown.payload = r.fault.exception, r.fault.at, r.thrown.payload[:0]
	if r.fault.exception.Index == lang.IndexOutOfRange {
		r.thrown.payload = append(r.thrown.payload, r.fault.index)
	}
	return threw
}

func (r *run) whyUnknown() string {
	v := r.fault.variable
	if v == nil {
		return "it is undefined, and a conjunct before it was not checked"
	}
	if v.Kind == lang.BoundVar {
		return "no bounds were found for " + v.Name
	}
	return "the value of " + v.Name + " is not known"
}

// A partial is an operation that may be undefined.
type partial struct {
	at    lang.Span
	total bool // undefined is a violation, not an exception
}

func (c compiler) partial(node lang.Node) *partial { return &partial{node.Where(), c.total} }

func (p *partial) zeroDivisor(r *run) {
	if p.total {
		p.undefined(r, "the divisor is zero")
	}
	r.fail(fault{at: p.at, exception: r.code.prog.Exceptions[lang.DivByZero]})
}

func (p *partial) badIndex(r *run, index Value) {
	if p.total {
		p.undefined(r, fmt.Sprintf("the index %s is out of range", value.Abridge(index)))
	}
	r.fail(fault{at: p.at, exception: r.code.prog.Exceptions[lang.IndexOutOfRange], index: index})
}

func (p *partial) negativeLength(r *run, length Value) {
	if p.total {
		p.undefined(r, fmt.Sprintf("the length %s is negative", value.Abridge(length)))
	}
	p.badIndex(r, length)
}

func (p *partial) undefined(r *run, why string) {
	if !r.failed {
		r.violate(&Violation{
			Obligation: lang.Obligation{Kind: lang.WellDefined, At: p.at},
			Message:    r.code.excerpt(p.at) + " is not defined: " + why,
		})
	}
}
