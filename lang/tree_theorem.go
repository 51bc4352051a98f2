package lang

// A Theorem claims an equation between decorated terms. This package resolves
// its locations, exceptions and command blocks; package semantics types it.
type Theorem struct {
	Span
	Name     string
	NameSpan Span
	Binders  []*TermBinder
	Givens   []*Equation
	Claim    *Equation
	Proof    *Proof // nil if it is to be found
	Vars     []*Var // the locations and bound names that it mentions, by Slot
}

// A TermBinder stands for every term of a type and decoration.
type TermBinder struct {
	Span
	Name              string
	From, To          *TermType
	State, Exceptions int
}

// A TermType is a type as written in a binder.
type TermType struct {
	Span
	Name      string      // "unit", "void", "int", "bool", "V", "*", "+" or a type variable
	Exception *Exception  // of V(T)
	Parts     []*TermType // the two of "*" and "+"
}

// An Equation relates two terms.
type Equation struct {
	Span
	Left     *TermSyntax
	Relation Relation
	Right    *TermSyntax
}

// A Proof is a chain of equations that starts at First.
type Proof struct {
	Span
	First *TermSyntax
	Steps []*ProofStep
}

// A ProofStep is: Relation Term by Rule, or by Rule(Premises...).
type ProofStep struct {
	Span
	Relation Relation
	Term     *TermSyntax
	Rule     string
	Premises []string
}

// A TermForm is the outermost shape of a term as written.
type TermForm uint8

// The forms of term.
const (
	NamedTerm   TermForm = iota // Name, with what stands in its parentheses
	ComposeTerm                 // Parts[0] o Parts[1] o ...
	PairTerm                    // <Parts[0], Parts[1]>
	CopairTerm                  // [Parts[0] | Parts[1]]
	BlockTerm                   // do Block end
)

// A TermSyntax is a decorated term as written.
type TermSyntax struct {
	Span
	Form      TermForm
	Name      string
	Parts     []*TermSyntax // also the terms in down(f), try(f, T, g) and loop(b, c)
	Location  *Var          // of lookup and update
	Exception *Exception    // of tag, untag, throw and try
	Constant  Expr          // of const: an *IntLit, which may be negative, or a *BoolLit
	Block     []Cmd
}
