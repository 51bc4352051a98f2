package hoare

import (
	"context"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/search/theorems"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// The kinds of a theorem's conditions.
const (
	EquationCondition  lang.ObligationKind = "equation"   // At covers the claim
	ProofStepCondition lang.ObligationKind = "proof-step" // At covers a step that is rejected
)

// A TheoremMethod says what a theorem's verdict rests on.
type TheoremMethod string

// The methods.
const (
	WrittenProof TheoremMethod = "written-proof" // the kernel checked the proof in the file
	FoundProof   TheoremMethod = "found-proof"   // the kernel checked a proof that the search found
	InTheModel   TheoremMethod = "model"         // the solver showed it, or a countermodel was evaluated
)

// TheoremResult says how a theorem was decided.
type TheoremResult struct {
	Relation   lang.Relation
	Method     TheoremMethod         // empty if it is Unproved
	Derivation *semantics.Derivation // if the kernel proved it
	// Rejected is why the written proof fails. The claim may still be
	// TrueInModel, or have a Countermodel.
	Rejected     *semantics.StepError
	TrueInModel  bool
	Countermodel *Countermodel
	// Weaker has, for a refuted theorem, the strongest equalities that were
	// shown to hold in its place.
	Weaker []lang.Relation
}

// A Countermodel is an instance of a theorem that meets its givens, and whose
// sides were evaluated and differ.
type Countermodel struct {
	Types              map[string]string // what each type variable stands for
	Binders            []ConcreteBinder
	Input              []interp.Value // the integers there are to read
	Start, Left, Right TermPoint
}

// A ConcreteBinder is a map, by rules such as "v -> v + 1, x := 0". The first
// that fits applies, and an exception that none fits is handed on.
type ConcreteBinder struct {
	Name  string
	Rules []string
}

// A TermPoint is what a term is given, or what it gives.
type TermPoint struct {
	Value    string // as in "(1, inl ())" or "throw T(0)"
	State    []interp.Binding
	Output   string
	Consumed int
}

// decideTheorems takes them in order, since each may use those before it.
func (f *verification) decideTheorems(ctx context.Context, accounts map[lang.Node]*Item) error {
	for _, theorem := range f.file.Theorems() {
		if err := inParallel(ctx, f.Verifier, []*core.Theorem{theorem}, func(ctx context.Context, theorem *core.Theorem) (err error) {
			accounts[theorem.Conjecture().Syntax], err = f.decideTheorem(ctx, theorem)
			return err
		}); err != nil {
			return err
		}
	}
	return nil
}

func (f *verification) decideTheorem(ctx context.Context, theorem *core.Theorem) (*Item, error) {
	c, earlier := theorem.Conjecture(), theorem.Earlier()
	result := &TheoremResult{Relation: c.Claim.Relation}
	item := &Item{Theorem: result}
	decoration := c.Claim.Decoration()
	conclude := func(method TheoremMethod, verdict Verdict, reason Reason) {
		result.Method = method
		item.add(&Condition{
			Obligation: lang.Obligation{Kind: EquationCondition, At: c.Syntax.Claim.Span},
			Rule:       string(method), Decoration: decoration, Verdict: verdict, Reason: reason,
		})
	}

	method := WrittenProof
	if c.Syntax.Proof != nil {
		result.Derivation, result.Rejected = semantics.Check(c, earlier)
	} else {
		limited, cancel := context.WithTimeout(ctx, f.options.Timeout)
		method, result.Derivation = FoundProof, semantics.Search(limited, c, earlier)
		cancel()
	}
	if theorem.Accept(result.Derivation) {
		conclude(method, Proved, "")
		return item, nil
	}
	result.Derivation = nil

	decided, err := theorems.Decide(ctx, f.solver, theorem, theorems.Options{Timeout: f.options.Timeout, Seed: f.options.Seed})
	result.TrueInModel, result.Weaker = decided.Holds, decided.Weaker
	switch {
	case err != nil:
		return nil, err
	case decided.Countermodel != nil:
		result.Countermodel = newCountermodel(decided.Countermodel)
		conclude(InTheModel, Refuted, "")
	case result.Rejected != nil:
	case decided.Holds:
		conclude(InTheModel, Proved, "")
	case decided.TimedOut:
		conclude("", Unproved, Timeout)
	default:
		conclude("", Unproved, Unknown)
	}
	if step := result.Rejected; step != nil {
		item.add(&Condition{
			Obligation: lang.Obligation{Kind: ProofStepCondition, At: step.Span},
			Rule:       step.Rule, Decoration: decoration, Verdict: Unproved, Reason: BadStep, Explanation: []string{step.Message},
		})
	}
	return item, nil
}

func newCountermodel(found *theorems.Countermodel) *Countermodel {
	point := func(s theorems.Situation) TermPoint {
		p := TermPoint{Value: s.Value, Output: s.Output, Consumed: int(s.Consumed)}
		for _, v := range s.State {
			p.State = append(p.State, interp.Binding{Name: v.Name, Value: v.Value})
		}
		return p
	}
	c := &Countermodel{Types: found.Types, Input: found.Input, Start: point(found.Start), Left: point(found.Left), Right: point(found.Right)}
	for _, b := range found.Binders {
		c.Binders = append(c.Binders, ConcreteBinder(b))
	}
	return c
}
