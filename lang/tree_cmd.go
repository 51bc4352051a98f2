package lang

// A Cmd is a command: one of the pointer types of this file.
type Cmd interface {
	Node
	cmd()
}

// Skip does nothing.
type Skip struct{ Span }

// Break leaves the innermost loop.
type Break struct{ Span }

// Continue ends the innermost loop's round.
type Continue struct{ Span }

// Return leaves the procedure, or ends the main program normally.
type Return struct{ Span }

// A Target is a variable, or an element of it, that is assigned.
type Target struct {
	Span
	Var     *Var
	Indices []Expr
}

// Assign stores each of Values, which may be a *Choice, in its target.
type Assign struct {
	Span
	Targets []*Target
	Values  []Expr
}

// Call runs a procedure or lemma. With no Targets its results are dropped.
// A call of a lemma is ghost code, whether or not it stands in a Ghost.
type Call struct {
	Span
	Targets  []*Target
	Proc     *Proc
	NameSpan Span
	Args     []Expr
}

// RunParam runs the command that a cmd parameter of an equiv stands for.
type RunParam struct {
	Span
	Param *Var
}

// If runs the first arm whose condition holds, or else Else.
type If struct {
	Span
	Arms []*Arm
	Else []Cmd
}

// An Arm is the if or an elif of an If. Cond may be a *Choice.
type Arm struct {
	Span
	Cond Expr
	Body []Cmd
}

// While repeats Body as long as Cond, which may be a *Choice, holds.
type While struct {
	Span
	Cond       Expr
	Invariants []Expr
	Decreases  *Measure
	Do         Span // the word do, before which clauses are written
	Body       []Cmd
}

// For runs Body for each Var from Lo up to, and without, Hi.
type For struct {
	Span
	Var        *Var
	Lo, Hi     Expr
	Invariants []Expr
	Do         Span
	Body       []Cmd
}

// Throw raises an exception.
type Throw struct {
	Span
	Exception *Exception
	Args      []Expr
}

// Try runs Body, then the first handler for what it threw, then Finally.
type Try struct {
	Span
	Body     []Cmd
	Handlers []*Handler
	Finally  []Cmd
}

// A Handler is one catch of a Try.
type Handler struct {
	Span
	Exception *Exception
	Binds     []*Var // one for each value of the payload, or none
	Body      []Cmd
}

// Assert is assert e, or { e } among commands.
type Assert struct {
	Span
	Cond Expr
}

// Assume blocks the runs in which Cond is false.
type Assume struct {
	Span
	Cond Expr
}

// Read takes the next integer of the input.
type Read struct {
	Span
	Target *Target
}

// Print evaluates all of Args, each of which may be a *Text, then writes them.
type Print struct {
	Span
	Args []Expr
}

// Ghost marks a command as ghost code. Its operators never throw: as in an
// annotation, that they are defined is an obligation.
type Ghost struct {
	Span
	Cmd Cmd
}

func (*Skip) cmd()     {}
func (*Break) cmd()    {}
func (*Continue) cmd() {}
func (*Return) cmd()   {}
func (*Assign) cmd()   {}
func (*Call) cmd()     {}
func (*RunParam) cmd() {}
func (*If) cmd()       {}
func (*While) cmd()    {}
func (*For) cmd()      {}
func (*Throw) cmd()    {}
func (*Try) cmd()      {}
func (*Assert) cmd()   {}
func (*Assume) cmd()   {}
func (*Read) cmd()     {}
func (*Print) cmd()    {}
func (*Ghost) cmd()    {}
