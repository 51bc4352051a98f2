package lang

// An Obligation is one thing that annotations demand of a run. The verifier
// proves obligations and the interpreter checks them; both name them alike,
// which is how a failing run is matched with the condition that it refutes.
type Obligation struct {
	Kind ObligationKind
	At   Span
	// Clause is the conjunct of the callee's requires for a Precondition,
	// and empty otherwise.
	Clause Span
}

// An ObligationKind is a kind of obligation, named as in JSON reports.
type ObligationKind string

// The kinds of obligation, each with what its At covers.
const (
	// The conjunct.
	Assertion                ObligationKind = "assertion"
	Postcondition            ObligationKind = "postcondition"
	ExceptionalPostcondition ObligationKind = "exceptional-postcondition"
	InvariantOnEntry         ObligationKind = "invariant-entry"
	InvariantPreserved       ObligationKind = "invariant-preserved"

	// The *Call or *Apply; the conjunct itself for the program being started.
	Precondition ObligationKind = "precondition"

	// A loop's *Measure, or the recursive *Call or *Apply.
	Termination ObligationKind = "termination"

	// The *Binary, *Index, *ApplyBuiltin or *Target that may be undefined in
	// an annotation, a function or ghost code.
	WellDefined ObligationKind = "well-definedness"

	// Where an exception that no clause allows is raised: the *Throw, *Read,
	// *Binary, *Index, *ApplyBuiltin or *Target, or the *Call if it came out
	// of a procedure that is not transparent.
	NoEscape ObligationKind = "escaping-exception"
)
