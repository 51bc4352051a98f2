// Package conditions works out the conditions that the Coq library will compute
// for a routine, so that they can be proved without asking Coq.
//
// Each file follows the file of the library that it names, definition by
// definition and in the same order of effects. Nothing here is trusted: where
// the two differ, Coq rejects the certificate.
package conditions

import (
	"errors"
	"slices"
	"strconv"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

type term = *gallina.Term

// Conditions are those of one routine.
type Conditions struct {
	gallina.Telescope
	At []lang.Span // the command or the annotation that each comes from
}

// A Contract is what callers know of a procedure beside its clauses.
type Contract struct {
	Proc      *lang.Proc
	Writes    Footprint // to globals
	Streaming bool      // it starts with the facts that hold of the streams
}

// A Basis is what the proof of a cycle of routines may rest on.
type Basis struct {
	Defined []*lang.Function // that are shown to have values
	Proved  []*Contract
	Inlined []*lang.Proc
}

// ErrTooLarge is the error for a routine that Coq would take too long to go through.
var ErrTooLarge = errors.New("it is too large for a certificate")

// The most names in a telescope, operators in a formula, and work, with the rehearsals
// of loops. Coq's time grows with the square of the first.
const maxNames, maxSize, maxWork = 2500, 10_000, 400_000

// A Program holds the functions of a program as Coq has them.
type Program struct {
	Syntax    *lang.Program
	Functions map[*lang.Function]*gallina.Function
	// Whether any procedure needs what is known of the input, or of the output, where it starts.
	usesInput, usesOutputs bool
}

// NewProgram declares the functions, under the given identifiers, and defines
// those that are not recursive. An error is ErrTooLarge.
func NewProgram(syntax *lang.Program, identifier func(*lang.Function) string) (*Program, error) {
	p := &Program{Syntax: syntax, Functions: map[*lang.Function]*gallina.Function{}}
	p.findStreams()
	for _, f := range syntax.Functions {
		params := make([]term, len(f.Params))
		for i, v := range f.Params {
			params[i] = gallina.Bound(v.Name, v.Type)
		}
		p.Functions[f] = gallina.Declare(identifier(f), f.Name, params, f.Result, f.Cycle != 0)
	}
	for _, f := range syntax.Functions {
		domain, body := p.definition(f)
		if max(domain.Size(), body.Size()) > maxSize {
			return nil, ErrTooLarge
		}
		if f.Cycle == 0 {
			p.Functions[f].Define(domain, body)
		}
	}
	return p, nil
}

// Define lets the prover unfold f. A recursive one must have been shown to have values.
func (p *Program) Define(f *lang.Function) { p.Functions[f].Define(p.definition(f)) }

func (p *Program) definition(f *lang.Function) (domain, body term) {
	declared := p.Functions[f]
	s := store{}.bind(f.Params, declared.Params)
	r := reader{Program: p, old: s, bound: declared.Params}
	declared.Measure = r.measure(f.Decreases, s)
	return all(r.truths(f.Requires, s)), r.value(f.Body, s)
}

// A generator carries out a plan (Plans.v): it adds names and conditions to a telescope.
type generator struct {
	*Program
	Conditions
	basis    Basis
	at       lang.Span
	versions map[string]int
	work     int
}

func (p *Program) generate(basis Basis, at lang.Span, plan func(*generator)) (result Conditions, err error) {
	defer func() {
		if failure := recover(); failure == ErrTooLarge { //nolint:errorlint // the panic's own value
			err = ErrTooLarge
		} else if failure != nil {
			panic(failure)
		}
	}()
	g := &generator{Program: p, basis: basis, at: at, versions: map[string]int{}}
	plan(g)
	return g.Conditions, nil
}

func (g *generator) spend(work int) {
	if g.work += work; g.work > maxWork || len(g.Names) > maxNames {
		panic(ErrTooLarge)
	}
}

func (g *generator) spendOn(t term) {
	if t.Size() > maxSize {
		panic(ErrTooLarge)
	}
	g.spend(1 + t.Size()/8)
}

func (g *generator) introduce(name string, create func(string) term) term {
	g.spend(1)
	if g.versions[name]++; g.versions[name] > 1 {
		name += "#" + strconv.Itoa(g.versions[name])
	}
	g.Names = append(g.Names, create(name))
	return g.Names[len(g.Names)-1]
}

func (g *generator) arbitrary(name string, sort lang.Type) term {
	return g.introduce(name, func(name string) term { return gallina.Symbol(name, sort) })
}

func (g *generator) named(name string, t term) term {
	g.spendOn(t)
	return g.introduce(name, func(name string) term { return gallina.Named(name, t) })
}

func (g *generator) nameEach(name string, terms []term) []term {
	return lists.Map(terms, func(t term) term { return g.named(name, t) })
}

func (g *generator) need(known []term, goal term, at lang.Span) {
	c := gallina.Condition{Context: all(known), Goal: goal}
	g.spendOn(c.Context)
	g.spendOn(c.Goal)
	g.Telescope.Conditions = append(g.Telescope.Conditions, c)
	g.At = append(g.At, at)
}

// rehearse runs a plan for the shape of its result, and leaves no trace.
func (g *generator) rehearse(plan func() flow) flow {
	defer func(before Conditions) { g.Conditions = before }(g.Conditions)
	g.Conditions = Conditions{}
	return plan()
}

func (g *generator) extend(known, more []term) []term {
	const maxUnnamed = 4
	facts := slices.Concat(known, more)
	if len(facts) <= maxUnnamed {
		return facts
	}
	return []term{g.named("known", all(facts))}
}

func all(facts []term) term {
	if len(facts) == 0 {
		return gallina.True
	}
	conjunction := facts[len(facts)-1]
	for _, fact := range slices.Backward(facts[:len(facts)-1]) {
		conjunction = gallina.Node(formula.OpAnd, fact, conjunction)
	}
	return conjunction
}
