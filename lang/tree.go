package lang

// A Program is a checked file: every name is resolved and every expression
// has a type. It is never changed afterwards, so goroutines may share it.
type Program struct {
	Source     *Source
	Decls      []Decl       // as written, in order; Main is not among them
	Main       *Proc        // never nil; its Body may be empty
	Globals    []*Var       // declared with var, by Slot
	Exceptions []*Exception // built in, declared, then only mentioned
	Functions  []*Function
	Procs      []*Proc // procedures and lemmas
	Equivs     []*Equiv
	Theorems   []*Theorem
	Warnings   []Diagnostic
}

// A Node is a part of the tree that stands somewhere in the source.
type Node interface{ Where() Span }

// A Decl is an *Exception, *VarDecl, *Function, *Proc, *Equiv or *Theorem.
type Decl interface {
	Node
	decl()
}

// A Type is a base type under Depth pairs of brackets. The zero Type is int.
type Type struct {
	Base  BaseType
	Depth int
}

// A BaseType is what remains of a type without its brackets.
type BaseType uint8

// The base types. CmdType is only the type of a parameter of an equiv.
const (
	IntType BaseType = iota
	BoolType
	CmdType
)

// Elem returns the type of an array's elements.
func (t Type) Elem() Type { return Type{t.Base, t.Depth - 1} }

func (t Type) String() string {
	name := [...]string{"int", "bool", "cmd"}[t.Base]
	for range t.Depth {
		name += "[]"
	}
	return name
}

// A Var is a variable. Its identity is its address: a bound name that hides
// another is a different Var.
type Var struct {
	Span  // the declaration, or the first mention
	Name  string
	Type  Type
	Kind  VarKind
	Ghost bool
	// Logical is set if only annotations and ghost code mention it. That makes
	// it a ghost, but for a global that ghost code does not assign.
	Logical bool
	Slot    int // index in Program.Globals, or in the Vars of its declaration
}

// A VarKind says how a variable came to be.
type VarKind uint8

// The kinds of variable.
const (
	GlobalVar VarKind = iota // declared with var
	StateVar                 // of the main program, an equiv or a theorem; starts arbitrary
	ParamVar                 // read-only
	ResultVar                // starts at zero
	LocalVar                 // starts at zero
	BoundVar                 // bound by for, catch, throws or a quantifier; read-only
)

// A VarDecl declares global variables.
type VarDecl struct {
	Span
	Vars []*Var
}

// An Exception is a name and the types of the values that it carries.
type Exception struct {
	Span    // the declaration or first mention; empty for a built-in one
	Name    string
	Payload []Type
	Index   int // in Program.Exceptions
}

// The places of the built-in exceptions in Program.Exceptions.
const (
	DivByZero = iota
	IndexOutOfRange
	EndOfInput
)

// A Function is a pure expression over its parameters.
type Function struct {
	Span
	Name      string
	NameSpan  Span
	Params    []*Var
	Result    Type
	Requires  []Expr
	Decreases *Measure
	Body      Expr
	Vars      []*Var // parameters, then bound names, by Slot
	// Cycle is zero unless the function is recursive. Functions that reach
	// each other, through bodies, requires or decreases, share one number.
	Cycle int
}

// A ProcKind tells procedures, lemmas and the main program apart.
type ProcKind uint8

// The kinds of Proc.
const (
	MainProgram ProcKind = iota
	Procedure
	Lemma
)

// A Proc is a command with a contract. The main program is a Proc named
// "main" whose Requires and Ensures are its leading and trailing braces.
type Proc struct {
	Span
	Kind      ProcKind
	Name      string
	NameSpan  Span
	Params    []*Var
	Results   []*Var
	Requires  []Expr
	Ensures   []Expr
	Throws    []*ThrowsClause
	Decreases *Measure
	Body      []Cmd
	Vars      []*Var // parameters, results, then all other non-global variables, by Slot
	// Inputs are the parameters, and the state and global variables that
	// may be read before they are assigned: by code, by an annotation or by
	// a callee.
	Inputs []*Var
	// Cycle is zero unless the procedure is recursive. Those that reach each
	// other share one number.
	Cycle  int
	Called bool // by the main program, an equiv, a theorem or another Proc
}

// Transparent reports whether calls are verified against the body: p has no
// clause at all and is not recursive.
func (p *Proc) Transparent() bool {
	clauses := len(p.Requires) + len(p.Ensures) + len(p.Throws)
	return p.Kind != MainProgram && clauses == 0 && p.Decreases == nil && p.Cycle == 0
}

// A ThrowsClause lets an exception escape where Cond holds.
type ThrowsClause struct {
	Span
	Exception *Exception
	Binds     []*Var // one for each value of the payload, or none
	Cond      Expr   // nil means true
}

// A Measure is the lexicographic tuple of a decreases clause.
type Measure struct {
	Span
	Parts []Expr
}

// An Equiv claims that two commands behave alike. Both use the same variables.
type Equiv struct {
	Span
	Name        string
	NameSpan    Span
	Params      []*Var // StateVar, or ParamVar if of type cmd
	Requires    []Expr
	Observe     []*Var // nil means every variable
	Left, Right []Cmd
	Relation    Relation
	Vars        []*Var // by Slot
}

// A Relation is one of the four equalities, as the set of its weaknesses.
type Relation uint8

// The four equalities.
const (
	Strong            Relation = 0 // ===
	WeakForExceptions Relation = 1 // ==~
	WeakForState      Relation = 2 // ~==
	WeakForBoth       Relation = 3 // ~~
)

func (r Relation) String() string { return [...]string{"===", "==~", "~==", "~~"}[r] }

func (*Exception) decl() {}
func (*VarDecl) decl()   {}
func (*Function) decl()  {}
func (*Proc) decl()      {}
func (*Equiv) decl()     {}
func (*Theorem) decl()   {}
