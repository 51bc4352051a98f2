package hoare

import (
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A Verdict is what is known of a claim, named as in JSON reports.
type Verdict string

// The verdicts.
const (
	Proved   Verdict = "proved"   // it is valid, and so is all that it relies on
	Refuted  Verdict = "refuted"  // a run that breaks it was replayed
	Unproved Verdict = "unproved" // neither
)

// A Reason says why something is Unproved.
type Reason string

// The reasons.
const (
	WeakAnnotation Reason = "weak-annotation" // an invariant or contract says too little, and no failing run was found
	Timeout        Reason = "timeout"
	Unknown        Reason = "unknown"     // the prover gave up
	Termination    Reason = "termination" // a loop or recursion is not shown to end
	Depends        Reason = "depends"     // it relies on an item that is not proved
	BadStep        Reason = "bad-step"    // a step of a written proof is rejected
)

// An ItemKind says what kind of declaration an Item is.
type ItemKind string

// The kinds of item.
const (
	TripleItem   ItemKind = "triple" // the main program
	ProcItem     ItemKind = "proc"
	LemmaItem    ItemKind = "lemma"
	FunctionItem ItemKind = "function"
	EquivItem    ItemKind = "equiv"
	TheoremItem  ItemKind = "theorem"
)

// A Report holds the verdicts on one file.
type Report struct {
	Source      *lang.Source
	Verdict     Verdict
	Items       []*Item           // in the order of the file, with the main program last
	Diagnostics []lang.Diagnostic // warnings
}

// An Item is one thing in a file that can be proved.
type Item struct {
	Name    string
	Kind    ItemKind
	Span    lang.Span // its name, or the start of the main program
	Verdict Verdict
	Reason  Reason // if Unproved
	// Total says that it is proved, and that every loop and recursion under
	// it is shown to end.
	Total bool
	// MayNotEnd are the loops and recursive calls, its own and its callees',
	// that keep it from being Total.
	MayNotEnd  []lang.Span
	DependsOn  []string // the items that it relies on and that are not proved
	Inferred   []Inference
	Conditions []*Condition
	Theorem    *TheoremResult // for a TheoremItem
	Equiv      *EquivResult   // for an EquivItem
}

// A Condition is an obligation with its verdict.
type Condition struct {
	lang.Obligation
	Rule       string // the Hoare rule that made it
	Inferred   bool   // it comes from an inferred annotation, not from the text at At
	Decoration string // (s,e) of the term that the rule was applied to
	// InferredClause is the conjunct of an invariant, or the "decreases …", that
	// it comes from if it is Inferred.
	InferredClause string
	Verdict        Verdict
	Reason         Reason // if Unproved
	// Explanation has a line on how it was proved, then the algebraic
	// identities that were used.
	Explanation    []string
	Counterexample *Counterexample // if Refuted
	Weakness       *Weakness       // if the annotations of a loop or a callee are to blame
}

// A Weakness is a loop or a call after which the annotations admit a state
// that breaks a condition. No run is known to reach that state.
type Weakness struct {
	At     lang.Span // the loop or the call
	Callee string    // empty for a loop
	// Clauses are the written conjuncts of the invariant, or of the callee's ensures.
	Clauses []lang.Span
	// Inferred says that the loop also has inferred conjuncts.
	Inferred bool
	// State is at the start of a round, or has the callee's parameters and
	// results as it ends.
	State []interp.Binding
}

// A Turn is a branch, a round, a call, a throw or a handler on the way of a run.
type Turn struct {
	Kind interp.EventKind
	Span lang.Span
	Text string
}

// A Counterexample is a run that the interpreter made, and that broke an
// annotation.
type Counterexample struct {
	Proc      string // what was started; empty for the main program
	Inputs    []interp.Binding
	Choices   []interp.Value
	Stdin     string
	Violation *interp.Violation
	Path      []Turn // with only the last round of a loop, and none of a call that returned
	// Replay are the arguments after "impexc run FILE" that repeat the run.
	Replay []string
}
