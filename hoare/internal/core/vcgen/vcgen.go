// Package vcgen applies the Hoare rules of decorated terms, forwards, and
// collects the conditions that they leave. It reads terms and never the tree.
//
// There is a rule for each constructor. A rule takes a precondition for the
// ordinary argument and, for a catcher, one for each exception that comes in;
// it gives the strongest postcondition for each way out. Intermediate values
// are named and joins are shared (Flanagan and Saxe), so all conditions
// together are linear in the program with its transparent calls written out.
//
// If every condition of a Proof is valid, and so are those of the routines
// that it Uses, then the routine meets its contract.
package vcgen

import (
	"errors"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Condition says that Goal follows from the hypotheses of Path.
type Condition struct {
	lang.Obligation
	Rule string          // the rule that made it
	Term *semantics.Term // the term that the rule was applied to
	Path *Hypothesis
	Goal *formula.Term
}

// A Proof is the Hoare proof of one routine, complete but for its Conditions.
type Proof struct {
	Routine    *semantics.Routine
	Conditions []*Condition
	Uses       []*semantics.Routine // whose contracts or definitions it relies on
	Unmeasured []Unmeasured

	// Start is where the body begins: under the precondition, with a symbol
	// in each location whose value is arbitrary.
	Start   Point
	Choices []Choice
	Cuts    []*Cut
	Steps   []*Step // in the order in which they begin
	// Truncated says that unrolling left out some longer runs.
	Truncated bool
}

// Unmeasured is a loop or a recursive call that is not shown to end.
type Unmeasured struct {
	Term     *semantics.Term
	Required bool // it is in a function, a lemma or ghost code
}

// A Choice is the value that a * takes in the runs that follow Path.
type Choice struct {
	Path   *Hypothesis
	Symbol *formula.Term
}

// A Cut is a loop head, or the return from a call, where the proof forgets
// what was written and knows only what the annotations say.
type Cut struct {
	Term      *semantics.Term
	Before    Point
	Forgotten []Binding
}

// A Step is the judgement {Before} Term {After | Raised} on one command.
type Step struct {
	Term   *semantics.Term // Located
	Depth  int             // how many steps enclose it
	Before Point
	After  *Point // nil if it cannot end normally
	Raised []Exit
	Rules  []semantics.Kind // applied to its own constructors, not those of inner steps
}

// An Exit is one way for an exception to leave a term.
type Exit struct {
	Exception *semantics.Exception
	Point
}

// Options choose between a proof and a search for failing runs.
type Options struct {
	// Unroll, if positive, follows each loop and recursion that many times
	// and drops longer runs, and reads every call as the callee's body. Then
	// no condition assumes another, and a model of its negation is a run.
	Unroll int
	// MaxWork bounds the constructors visited in calls and loops that are
	// written out. Zero means DefaultMaxWork.
	MaxWork int
	// Ignore is an assume command that is to give no hypothesis.
	Ignore lang.Span
}

// DefaultMaxWork allows about 100,000 commands.
const DefaultMaxWork = 1_000_000

// ErrTooLarge is the error for a routine that needs more than MaxWork.
var ErrTooLarge = errors.New("it is too large with its calls written out")

// A Theory holds the definitions of a program's functions. Goroutines may share it.
type Theory struct {
	Program   *semantics.Program
	functions map[*semantics.Routine]*formula.Func
}

// Items returns the routines that are proved on their own. A transparent one
// is proved at each call instead, and an empty main program only stands in for
// a file with nothing else.
func (th *Theory) Items() []*semantics.Routine {
	var items []*semantics.Routine
	syntax := th.Program.Syntax
	for _, r := range th.Program.Routines {
		switch p := r.Proc; {
		case p != nil && p.Transparent() && p.Called:
		case p == syntax.Main && len(p.Body)+len(p.Requires)+len(p.Ensures)+len(p.Throws) == 0 &&
			len(items)+len(syntax.Equivs)+len(syntax.Theorems) > 0:
		default:
			items = append(items, r)
		}
	}
	return items
}

// Prove returns the proof of one of the program's routines.
func (th *Theory) Prove(r *semantics.Routine, options Options) (proof *Proof, err error) {
	defer recoverTooLarge(&err)
	g := th.newGenerator(r, options)
	g.routine(r)
	return g.proof, nil
}

func recoverTooLarge(err *error) {
	if failure := recover(); failure == ErrTooLarge { //nolint:errorlint // the panic's own value
		*err = ErrTooLarge
	} else if failure != nil {
		panic(failure)
	}
}

// A generator builds one Proof.
type generator struct {
	*Theory
	options  Options
	proof    *Proof
	frame    *frame
	step     *Step
	side     *side          // set while a side of an equiv is read
	versions map[string]int // how often each name was given out
	opaque   map[*semantics.Routine]*formula.Func
	used     map[*semantics.Routine]bool
	runs     map[run]*formula.Term

	quiet       bool            // reading an annotation whose obligations are met elsewhere
	mustEnd     bool            // in a function, a lemma or ghost code
	bound       []*formula.Term // the bound variables in scope
	definitions []*formula.Term // of symbols made under those variables
	writtenOut  int             // how many inlined calls and unrolled loops enclose this term
	work        int
}

// A frame is a routine whose body or contract is being read.
type frame struct {
	routine   *semantics.Routine
	entry     *State
	measure   []*formula.Term
	recursion int // recursive calls between it and the routine being proved
}

func (th *Theory) newGenerator(r *semantics.Routine, options Options) *generator {
	if options.MaxWork == 0 {
		options.MaxWork = DefaultMaxWork
	}
	return &generator{
		Theory: th, options: options, proof: &Proof{Routine: r}, frame: &frame{routine: r},
		versions: map[string]int{}, used: map[*semantics.Routine]bool{},
		opaque: map[*semantics.Routine]*formula.Func{}, runs: map[run]*formula.Term{},
	}
}

func (g *generator) unrolling() bool { return g.options.Unroll > 0 }

// require leaves the condition that goal holds on path.
func (g *generator) require(o lang.Obligation, rule string, t *semantics.Term, path *Hypothesis, goal *formula.Term) {
	if !g.quiet {
		g.proof.Conditions = append(g.proof.Conditions, &Condition{Obligation: o, Rule: rule, Term: t, Path: path, Goal: goal})
	}
}
