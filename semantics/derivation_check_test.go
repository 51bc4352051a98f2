package semantics

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// checkFile checks each written proof, and returns the verdict on the last. A
// theorem without proof counts as decided, unless it is closed and false.
func checkFile(t *testing.T, source string) (*Program, *Derivation, *StepError) {
	t.Helper()
	p := theoremsIn(t, source)
	var earlier []Earlier
	var d *Derivation
	var err *StepError
	for _, c := range p.Conjectures {
		if err != nil {
			t.Fatalf("%v\n%s", err, source)
		}
		if c.Syntax.Proof == nil {
			earlier = append(earlier, Earlier{Conjecture: c, Decided: len(c.Binders)+len(c.Givens) > 0 || holdsFinitely(p, c.Claim)})
			continue
		}
		d, err = Check(c, earlier)
		earlier = append(earlier, Earlier{Conjecture: c, Derivation: d})
	}
	return p, d, err
}

// oneStep is a theorem whose proof is its claim.
func oneStep(claim, by string) string {
	return fmt.Sprintf("theorem t: %s\nproof %s by %s end", claim, claim, by)
}

func TestEachSideConditionRefusesAFalseInstance(t *testing.T) {
	const (
		spin  = "do while true do skip end end"
		set   = "update(x) o const(1)"
		zero  = "eq o <lookup(x), const(0)>"
		raise = "throw(T) o const(0)"
	)
	for _, c := range []struct{ name, before, claim, by, want string }{
		{"strengthen state", "", "lookup(x) o update(x) === id", "lookup_update", "no modifier, but `update(x)` is (2,0)"},
		{"strengthen exceptions", "", "untag(T) o tag(T) === id", "untag_tag", "no catcher, but `untag(T)` is (0,2)"},
		{"substitution", "", "untag(T) o tag(T) o throw(T) ==~ throw(T)", "untag_tag", "substitution in an exception-weak equation needs a term that is pure for exceptions, but `tag(T)`"},
		{"replacement", "", "lookup(x) o forget o lookup(x) o update(x) ~== lookup(x) o forget", "lookup_update", "replacement in a state-weak equation needs a term that is pure for state, but `lookup(x)`"},
		{"inside a loop", "", "loop(" + zero + ", " + set + ") ~== loop(" + zero + ", id)", "unit", "strong for state"},
		{"unit: throws", "", "do throw E end ~~ id", "unit", "pure for exceptions, but `tag(E)`"},
		{"unit: ends", "", spin + " ~== id", "unit", "always ends"},
		{"unit: fails", "", "do assert false end ~== id", "unit", "may break an annotation"},
		{"unit: prints", "", "do print 1 end ~== id", "unit", "no input or output"},
		{"fst: throws", "", "pi1 o <id, " + raise + "> ~== id", "fst", "pure for exceptions"},
		{"fst: ends", "", "pi1 o <id, " + spin + "> ~== id", "fst", "always ends"},
		{"fst: prints", "", "pi1 o <id, do print 1 end> ~== id", "fst", "no input or output"},
		{"fst: weak", "", "pi1 o <id, " + set + "> === id", "fst", "only `~==`"},
		{"snd: throws", "", "pi2 o <" + raise + ", id> === id", "snd", "pure for exceptions"},
		{"snd: ends", "", "pi2 o <" + spin + ", id> === id", "snd", "always ends"},
		{"left: weak", "", "[id | untag(T)] o inl === id", "left", "only `==~`"},
		{"void: weak", "", "untag(T) === empty", "void", "only `==~`"},
		{"down: weak", "", "down(untag(T)) === untag(T)", "down", "only `==~`"},
		{"lookup_update", "", "lookup(y) o update(x) ~== id", "lookup_update", "one location"},
		{"lookup_other", "", "lookup(x) o update(x) ~== lookup(x) o forget", "lookup_other", "different locations"},
		{"untag_tag", "", "untag(T) o tag(R) ==~ id", "untag_tag", "one exception"},
		{"untag_other", "", "untag(T) o tag(T) ==~ empty o tag(T)", "untag_other", "different exceptions"},
		{"effect: premise", "", "lookup(x) o update(x) === id", "effect(lookup_update)", "premise `forget o lookup(x) o update(x) === forget`"},
		{"coeffect: premise", "", "untag(T) o tag(T) === id", "coeffect(untag_tag)", "premise `untag(T) o tag(T) o empty"},
		{"observe: throws", "",
			"do x := 1 throw E end === do throw E end", "observe", "pure for exceptions"},
		{"observe: prints", "", `do print "a" end === do print "b" end`, "observe", "no input or output"},
		{"observe: premise", "", "update(x) === forget", "observe(lookup_other)", "premise `lookup(x) o update(x)"},
		{"coobserve: premise", "", "untag(T) === empty", "coobserve(untag_other)", "premise `untag(T) o tag(T)"},
		{"pair_compose: writes", "", "<lookup(x), id> o " + set + " === <lookup(x), " + set + ">", "pair_compose", "no modifier"},
		{"pair_compose: catches", "", "<id, id> o untag(T) === <empty, empty>", "pair_compose", "no catcher"},
		{"hoist: premise", "", "[id | " + raise + "] o " + zero + " o " + set + " === [forget o " + zero + " o " + set + " | " + raise + " o forget o " + zero + " o " + set + "] o " + zero, "hoist", "needs the premise"},
		{"eval", "", "add o <const(1), const(1)> === const(3)", "eval", "is 2, but `const(3)` is 3"},
		{"binder: decoration", "theorem a(f: int -> unit @ (1,0)): f === forget", "update(x) === forget", "a", "binder `f` needs a term that is at most (1,0), but `update(x)`"},
		{"binder: ends", "theorem a(f: unit -> unit @ (1,0)): f === id", spin + " === id", "a", "always ends"},
		{"binder: prints", "theorem a(f: unit -> unit @ (2,0)): f ~== id", "do print 1 end ~== id", "a", "no input or output"},
		{"binder: no term", "theorem a(f: unit -> void @ (0,0)): const(0) === const(1)", "const(0) === const(1)", "a", "nothing here determines its binder `f`"},
		{"distinct names", "theorem a: lookup(y) o update(x) ~== lookup(y) o forget", "lookup(z) o update(z) ~== lookup(z) o forget", "a", "must stay different"},
		{"givens of a theorem", "theorem a(f: int -> unit @ (2,0)) given f === forget: f === forget", "update(x) === forget", "a", "needs the premise"},
		{"unproved theorem", "theorem a: update(x) === forget", "update(x) === forget", "a", "not proved"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, _, err := checkFile(t, twoExceptions+c.before+"\n"+oneStep(c.claim, c.by))
			if holdsFinitely(p, p.Conjectures[len(p.Conjectures)-1].Claim) {
				t.Error("the instance is true")
			}
			if err == nil || !strings.Contains(err.Message, c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

// No theorem can write a choice, so these instances are built from constructors.
func TestChoicesAndTestsAreNotRepeated(t *testing.T) {
	g := newTermMaker(t, 1)
	x := g.locations[0]
	coin := arbitrary(term.Bool())
	number := func(n int64) term.Term { return term.NewConstant(value.Int(n)) }
	isZero := term.Then(term.Build(term.Pair, term.NewLookup(x), number(0)), binary("eq", boolType))
	setting, both := term.Then(number(1), term.NewUpdate(x)), term.Build(term.Pair, term.NewIdentity(term.Bool()), term.NewIdentity(term.Bool()))
	toggling := term.Then(term.Build(term.Pair, number(1), term.NewLookup(x)), binary("sub", intType), term.NewUpdate(x), isZero)
	retesting := func(test term.Term) (l, r term.Term) {
		return term.Branch(test, term.Branch(test, number(1), number(2)), number(3)), term.Branch(test, number(1), number(3))
	}
	hoisting := func(late, early term.Term) (l, r term.Term) {
		l = term.Branch(late, term.NewLookup(x), number(2))
		return l, kernel.Hoisted(l, early)
	}
	refuses := func(name, want string) func(l, r term.Term) {
		return func(l, r term.Term) {
			_, err := kernel.RuleNamed(name).Derive(l, r, nil, g.oracle)
			if isTrue(g.program, term.Equation{Left: l, Right: r}) || err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s on %v === %v: got %v, want a false equation and %q", name, spelled(l), spelled(r), err, want)
			}
		}
	}
	// These agree in each part of the outcome, but not in how the parts go together.
	y, chosen := g.locations[1], term.Then(arbitrary(term.Int()), term.NewUpdate(x), term.NewLookup(x))
	opposite := term.Then(chosen, term.Build(term.Pair, term.Closed(term.Int(), number(1)), term.NewIdentity(term.Int())), binary("sub", intType))
	withX := term.Build(term.Pair, term.Closed(term.Int(), term.NewLookup(x)), term.NewIdentity(term.Int()))
	refuses("effect", "deterministic")(chosen, opposite)
	refuses("observe", "deterministic")(term.Then(chosen, term.NewUpdate(y)), term.Then(opposite, term.NewUpdate(y)))
	refuses("pair_unique", "deterministic")(term.Then(chosen, withX), term.Then(opposite, withX))

	refuses("pair_compose", "deterministic")(term.Then(coin, both), term.Build(term.Pair, coin, coin))
	refuses("retest", "deterministic")(retesting(coin))
	refuses("retest", "no modifier")(retesting(toggling))
	refuses("hoist", "no modifier")(hoisting(toggling, toggling))
	refuses("hoist", "deterministic")(hoisting(term.Then(coin, term.Build(term.Copair, number(0), number(1)), term.NewUpdate(x), isZero), coin))
	refuses("hoist", "pure for exceptions")(hoisting(
		term.Then(setting, number(0), term.NewTag(g.exceptions[0]), term.NewEmpty(term.Bool())),
		term.Then(number(0), term.NewTag(g.exceptions[0]), term.NewEmpty(term.Bool()))))

	twice := statementOf(theoremsIn(t, "theorem a(f: unit -> bool @ (0,0)): <id, id> o f === <f, f>").Conjectures[0])
	in := term.Substitution{Terms: map[term.Term]term.Term{twice.Binders[0]: coin}}
	_, err := instanceOnTrust(twice, in)
	if isTrue(g.program, twice.Claim.Map(in.Term)) || err == nil || !strings.Contains(err.Error(), "deterministic") {
		t.Errorf("a binder as a choice: got %v, want a false equation and a refusal", err)
	}
}

// The premise already says what the late test does with the streams, so hoist has no condition on them.
func TestHoistTakesATestWithInputOrOutput(t *testing.T) {
	const (
		early = "eq o <lookup(x), const(0)>"
		late  = early + " o do y := 1; if x != x then print y end end"
		claim = "[lookup(y) | const(2)] o " + late + " === [lookup(y) o forget o " + late + " | const(2) o forget o " + late + "] o " + early
	)
	p, _, err := checkFile(t, "theorem a: "+late+" ~== "+early+"\n"+oneStep(claim, "hoist(a)"))
	if err != nil || !holdsFinitely(p, p.Conjectures[1].Claim) {
		t.Errorf("got %v, want a true equation with a derivation", err)
	}
}

func TestWrittenProofs(t *testing.T) {
	for _, c := range []struct{ name, source, want, at string }{
		{name: "chain", source: `theorem t(h: int -> int @ (2,1)): [id | h o untag(T)] o inr o tag(T) ==~ h
			proof [id | h o untag(T)] o inr o tag(T) === h o untag(T) o tag(T) by right ==~ h by untag_tag end`},
		{name: "backwards", source: "theorem t: lookup(x) o update(x) ~== id proof id ~== lookup(x) o update(x) by lookup_update end"},
		{name: "category laws", source: "theorem t: do x := y end === update(x) o id o lookup(y) proof update(x) o lookup(y) end"},
		{name: "under down", source: oneStep("down(untag(T) o tag(T)) === down(id)", "untag_tag")},
		{name: "inside a loop", source: oneStep("loop(const(true), forget o lookup(x)) === loop(const(true), id)", "unit")},
		{name: "unfold", source: oneStep("do while x < y do x := y end end === do if x < y then x := y while x < y do x := y end end end", "unfold")},
		{name: "bound variable", source: oneStep("do try x := 1 catch T(v) => y := v end end ~== id", "unit")},
		{name: "given", source: `theorem t(f: int -> int @ (2,2), g: int -> int @ (2,2), h: int -> int @ (2,0)) given f ==~ g: f o h ==~ g o h
			proof f o h ==~ g o h by given end`},
		{name: "renamed instance", source: "theorem a(f: X -> Y @ (2,1)): f o throw(T) === throw(T)\n" +
			oneStep("update(y) o neg o throw(R) o lookup(z) === throw(R) o lookup(z)", "a")},
		{name: "premises", source: "theorem a: lookup(z) o update(x) o lookup(x) ~== lookup(z)\n" +
			oneStep("update(y) o lookup(y) === id", "observe(lookup_update, a)")},

		{name: "a location not mentioned", want: "premise `lookup(other) o f", at: "=== id by",
			source: "theorem t(f: unit -> unit @ (2,0)) given lookup(x) o f ~== lookup(x): f === id proof f === id by observe(given) end"},
		{name: "an exception not mentioned", want: "premise `f o tag(Other)", at: "=== id by",
			source: "theorem t(f: void -> void @ (0,2)) given f o tag(T) ==~ tag(T): f === id proof f === id by coobserve(given) end"},
		{name: "an empty type", want: "void has none", at: "=== const(1)", source: `
			theorem a(f: X -> void @ (0,0), g: unit -> X + int @ (0,0)): [empty o f | const(0) o forget] o g === const(1)
			theorem t: [empty | const(0) o forget] o inr o const(0) === const(1)
			proof [empty | const(0) o forget] o inr o const(0) === const(1) by a end`},
		{name: "a bound variable", want: "cannot hide its bound variable `v`", at: "=== id by",
			source: "theorem a(f: X -> X @ (0,0)): do try throw T(1) catch T(v) => skip end end === id\n" + oneStep(`update(x) o const(1) === id`, "a")},
		{name: "a ghost that is written", want: "writes to the ghost `g`", at: "=== id by",
			source: "theorem a(f: X -> X @ (0,0)): do ghost g := 1 end === id\n" + oneStep(`update(x) o const(1) === id`, "a")},
		{name: "a ghost that is only read", source: "ghost var g\ntheorem a: do assume g > 0; x := 0 * x end === do x := 0; assume g > 0 end\n" +
			oneStep(`do assume g > 0; y := 0 * y end === do y := 0; assume g > 0 end`, "a")},
		{name: "a ghost beside a binder", want: "the ghost `g` from its binders", at: "=== do assume", source: `ghost var g
			theorem a(f: unit -> unit @ (2,0)): do assume g > 0 end o f === f o do assume g > 0 end
			` + oneStep(`do ghost g := 1; assume g > 0 end === do assume g > 0; ghost g := 1 end`, "a")},
		{name: "a given that writes a ghost", want: "writes to the ghost `g`", at: "=== id by",
			source: "theorem t given do ghost g := 1 end === id: do ghost g := 1 end === id proof do ghost g := 1 end === id by given end"},
		{name: "old", want: "cannot move an `old`", at: "=== update(x) o const(1) by", source: `var x
			theorem a: do assume x == old(x) end === id
			` + oneStep(`do x := 1; assume x == old(x) end === update(x) o const(1)`, "a")},
		{name: "a stream", want: "no stream can stand for", at: "=== id by",
			source: "theorem a: do ghost if consumed() < 0 then assume false end end === id\n" + oneStep(`do if x < 0 then assume false end end === id`, "a")},
		{name: "near miss", source: oneStep("lookup(x) o update(x) ~== id", "lookup_updte"), want: "did you mean `lookup_update`?", at: "~== id by"},
		{name: "words swapped", source: oneStep("lookup(x) o update(x) ~== id", "update_lookup"), want: "did you mean `lookup_update`?", at: "~== id by"},
		{name: "wrong rule", source: oneStep("lookup(x) o update(x) ~== id", "snd"), want: "the rule is `pi2 o <f, g> === g`", at: "~== id by"},
		{name: "no given", source: oneStep("lookup(x) o update(x) ~== id", "given"), want: "has no `given`", at: "~== id by"},
		{name: "wrong start", source: "theorem t: lookup(x) === lookup(x) proof lookup(y) end", want: "starts at `lookup(y)`", at: "lookup(y)"},
		{name: "wrong end", source: "theorem t: lookup(x) === lookup(y) proof lookup(x) end", want: "ends at `lookup(x)`", at: "lookup(x)"},
		{name: "too weak", want: "does not add up to `===`", at: "~== id by",
			source: "theorem t: lookup(x) o update(x) === id proof lookup(x) o update(x) ~== id by lookup_update end"},
	} {
		t.Run(c.name, func(t *testing.T) {
			source := twoExceptions + c.source
			switch _, _, err := checkFile(t, source); {
			case err == nil && c.want == "":
			case err == nil || c.want == "" || !strings.Contains(err.Message, c.want):
				t.Errorf("got %v, want %q", err, c.want)
			case !strings.HasPrefix(source[err.Span.Start:], c.at):
				t.Errorf("reported at %q, want %q", source[err.Span.Start:err.Span.End], c.at)
			}
		})
	}
}

func TestTheManualOfRules(t *testing.T) {
	page, err := os.ReadFile("../docs/rules.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range kernel.RuleNames() {
		if !strings.Contains(string(page), "`"+name+"`") {
			t.Errorf("it does not state %s", name)
		}
	}
	for i, block := range strings.Split(string(page), "```") {
		if i%2 == 1 && strings.Contains(block, "\nproof\n") {
			if _, _, err := checkFile(t, block); err != nil {
				t.Errorf("%v\n%s", err, block)
			}
		}
	}
}

func TestWhatADerivationRestsOn(t *testing.T) {
	_, d, err := checkFile(t, `
		theorem a: update(x) o lookup(x) === id
		theorem b: update(y) o lookup(y) === id proof update(y) o lookup(y) === id by a end
		theorem c(f: unit -> unit @ (2,0)) given f ~== f given f === update(z) o lookup(z): f === id
		proof f === update(z) o lookup(z) by given === id by b end`)
	if err != nil {
		t.Fatal(err)
	}
	if got := d.RestsOn(); !slices.Equal(got, []string{"a"}) {
		t.Errorf("rests on %v, want a", got)
	}
	if got := d.Theorem().Hypotheses(); len(got) != 1 || got[0].Right.String() != "update(z) ∘ lookup(z)" {
		t.Errorf("hypotheses %v, want only the second given", got)
	}
}
