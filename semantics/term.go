package semantics

import (
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A Value is an integer, a Boolean or an array, as in package interp.
type Value = value.Value

// A Term is a typed, decorated term. Kind says which other fields are set.
type Term struct {
	Kind     Kind
	From, To *Type
	Effects  *Effects
	Parts    []*Term
	Span     lang.Span // where it can fail, throw or be reported; else empty

	Body      *Term
	Name      string
	Location  *Location
	Exception *Exception
	Routine   *Routine
	Value     Value
	Loop      *LoopSpec
	Node      lang.Node
	// Depth is, for an Update, how many levels of the array are known to keep
	// their lengths: the number of indices of the assignment.
	Depth int
}

// A Kind is a term's constructor.
type Kind uint8

// The constructors, each with the fields that it uses.
const (
	Identity Kind = iota
	Compose       // Parts, in the order in which they run
	Pair          // Parts[0] first, then Parts[1]
	Copair        // Parts; an exceptional argument goes to Parts[1]
	First
	Second
	Left
	Right
	Forget
	Empty
	Constant // Value

	// Operator is the pure operator Name. If that is partial, Span owes the
	// proof that it is defined.
	Operator
	// Attempt is the pure operator Name with its failure made a value. A
	// partial one gives its result on the left, or what it would throw on the
	// right. A comparison gives its right operand on the left, if it holds.
	Attempt

	Lookup  // Location
	Initial // Location, as it was at entry to the routine
	Update  // Location, Depth
	Tag     // Exception; with an empty Span, it raises again what was just caught
	Untag   // Exception
	Down    // Parts[0]
	Loop    // Parts: guard and body; Loop

	Choose // an arbitrary integer or Boolean
	Input  // the next integer on the left, or the end of input on the right
	Output // Node, a *lang.Print, with the values of all but its texts

	Call   // Routine, a procedure or lemma
	Apply  // Routine, a function
	Forall // Location in Parts[0]; from a range int * int, or from unit
	Exists // as Forall

	Assert // Parts, the conjuncts
	Assume // Parts, the conjuncts

	Unknown // Name; any term of this type and decoration

	// These two mean their Body, and only guide printing and reports.
	Derived // Name, with Exception and Parts as its arguments
	Located // the translation of Node, a command or an annotation, at Span
)

var kindNames = [...]string{
	"id", "compose", "pair", "copair", "pi1", "pi2", "inl", "inr", "forget", "empty", "const", "operator", "attempt",
	"lookup", "old", "update", "tag", "untag", "down", "loop", "choose", "read", "print", "call", "apply",
	"forall", "exists", "assert", "assume", "unknown", "derived", "located",
}

func (k Kind) String() string { return kindNames[k] }

// A LoopSpec holds a loop's annotations.
type LoopSpec struct {
	Cmd        lang.Cmd // the *lang.While or *lang.For
	Invariants []*Term  // Located conjuncts
	Measure    *Measure
	// A for loop counts Counter from Lo to Hi, which nothing else writes.
	Counter, Lo, Hi *Location
}

// A Measure is a lexicographic tuple of terms unit → int.
type Measure struct {
	Span  lang.Span
	Parts []*Term
}

// A Routine is the main program, a procedure, a lemma or a function. Its
// annotations are Located conjuncts, of type unit → bool.
type Routine struct {
	Name     string
	Proc     *lang.Proc     // nil for a function
	Function *lang.Function // nil for the others
	Params   []*Location
	Results  []*Location
	Locals   []*Location // all that a call of it has to itself, Params and Results too
	Requires []*Term
	Ensures  []*Term
	Throws   []*ThrowsClause
	Measure  *Measure
	Body     *Term    // unit → unit, or to a function's result
	Effects  *Effects // as a caller sees them
}

// Cycle is zero unless r is recursive. Routines of one kind that reach each
// other share one number.
func (r *Routine) Cycle() int {
	if r.Function != nil {
		return r.Function.Cycle
	}
	return r.Proc.Cycle
}

// SameCycle reports whether a call of callee from r is recursive.
func (r *Routine) SameCycle(callee *Routine) bool {
	return r.Cycle() != 0 && r.Cycle() == callee.Cycle() && (r.Function == nil) == (callee.Function == nil)
}

// A ThrowsClause lets Exception escape where all of Conditions hold.
type ThrowsClause struct {
	Exception  *Exception
	Binds      []*Location // one for each value of the payload, or none
	Conditions []*Term
}

// A Program is the translation of a file.
type Program struct {
	Syntax   *lang.Program
	Main     *Routine
	Routines []*Routine // in the order of the file; Main is last
	Globals  []*Location
	// The streams, as the state holds them: all integers of the input, how
	// many were read, and the integers printed.
	Inputs, Consumed, Outputs *Location

	Conjectures []*Conjecture // the theorems that are well typed, in the order of the file

	locations map[*lang.Var]*Location
	faults    lang.Errors
}

// Err returns lang.Errors for the theorems that are ill-typed or ill-formed, or nil.
func (p *Program) Err() error {
	if len(p.faults) == 0 {
		return nil
	}
	return p.faults
}

// Location returns the location of a variable.
func (p *Program) Location(v *lang.Var) *Location { return p.locations[v] }
