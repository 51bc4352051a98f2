package semantics

import (
	"context"
	"flag"
	"strings"
	"testing"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/proofcheck"
	"github.com/impexc/impexc/semantics/internal/proofsearch"
	"github.com/impexc/impexc/semantics/internal/term"
)

const stateLaws = `
theorem annihilation: update(x) o lookup(x) === id
theorem lookup_lookup: lookup(x) o forget o lookup(x) === lookup(x)
theorem update_update(f: unit -> int @ (0,0), g: unit -> int @ (0,0)): update(x) o g o update(x) o f === update(x) o g
theorem update_lookup: lookup(x) o update(x) ~== id
theorem lookups_commute: <lookup(x), lookup(y)> === <pi2, pi1> o <lookup(y), lookup(x)>
theorem updates_commute(f: unit -> int @ (0,0), g: unit -> int @ (0,0)):
  update(y) o g o update(x) o f === update(x) o f o update(y) o g
theorem update_other: lookup(y) o update(x) === pi1 o <lookup(y) o forget, update(x)>
`

const exceptionLaws = `
theorem untag_then_tag: tag(T) o untag(T) === id
theorem tag_tag: tag(T) o empty o tag(T) === tag(T)
theorem untag_untag(f: int -> void @ (0,0), g: int -> void @ (0,0)): f o untag(T) o g o untag(T) === g o untag(T)
theorem recover: untag(T) o tag(T) ==~ id
theorem tags_commute: [tag(T) | tag(R)] === [tag(R) | tag(T)] o [inr | inl]
theorem untags_commute(f: int -> void @ (0,0), g: int -> void @ (0,0)):
  f o untag(T) o g o untag(R) === g o untag(R) o f o untag(T)
theorem tag_other: untag(T) o tag(R) === [empty o tag(R) | untag(T)] o inl
theorem other: untag(T) o tag(R) ==~ empty o tag(R)
theorem propagate(f: X -> Y @ (2,1)): f o throw(T) === throw(T)
theorem rethrow(f: X -> Y @ (2,1)): try(f, T, throw(T)) === f
theorem nothing_thrown(f: X -> Y @ (2,0), h: int -> Y @ (2,1)): try(f, T, h) === f
theorem caught(u: X -> int @ (2,0), h: int -> Y @ (2,1)): try(throw(T) o u, T, h) === h o u
theorem not_caught(u: X -> int @ (2,0), h: int -> Y @ (2,1)): try(throw(R) o u, T, h) === throw(R) o u
`

const furtherLaws = `
theorem nested(f: X -> Y @ (2,1), g: int -> Y @ (2,1), h: int -> Y @ (2,1)):
  try(try(f, T, g), T, h) === try(f, T, try(g, T, h))
theorem handlers_commute(f: X -> Y @ (2,1), g: int -> Y @ (2,0), h: int -> Y @ (2,0)):
  try(try(f, T, g), R, h) === try(try(f, R, h), T, g)
theorem before_try(u: X -> Y @ (2,0), f: Y -> Z @ (2,1), h: int -> Z @ (2,1)): try(f o u, T, h) === try(f, T, h) o u
theorem after_try(f: X -> Y @ (2,1), h: int -> Y @ (2,1), k: Y -> Z @ (2,0)): k o try(f, T, h) === try(k o f, T, k o h)
theorem down_down(f: X -> Y @ (2,2)): down(down(f)) === down(f)
theorem substitution(f: int -> int @ (2,2), g: int -> int @ (2,2), h: int -> int @ (2,0)) given f ==~ g: f o h ==~ g o h
theorem by_effect(f: X -> Y @ (2,0), g: X -> Y @ (2,0)) given f ~== g given forget o f === forget o g: f === g
theorem between(f: unit -> unit @ (2,1), g: unit -> unit @ (2,1)): g o do x := 1 x := 2 end o f o do y := y end === g o do x := 2 end o f
theorem swap_twice: <pi2, pi1> o <pi2, pi1> === id
theorem assignment: do x := y end === update(x) o lookup(y)
theorem forward: do x := y + 1 z := x * x end === do z := (y + 1) * (y + 1) x := y + 1 end
theorem folding: do x := 2 y := x + 3 end === do y := 5 x := 2 end
theorem swap: do t := x x := y y := t end === do t := x x, y := y, x end
theorem same_branches: do if x < y then z := 1 else z := 1 end end === do z := 1 end
theorem negated: do if !(x < y) then z := 1 else z := 2 end end === do if x < y then z := 2 else z := 1 end end
theorem common_tail: do if x < y then z := 1 x := 0 else x := 0 end end === do if x < y then z := 1 end x := 0 end
theorem late_test: do z := x if z < y then y := 1 end end === do if x < y then y := 1 end z := x end
theorem conjunction: do if x < 1 && y < 1 then z := 1 end end === do if y < 1 then if x < 1 then z := 1 end end end
theorem dead_code: do x := 1 throw E x := 2 end === do x := 1 throw E end
theorem state_survives: do try x := 1 throw E catch E => y := x end end === do x := 1 y := 1 end
theorem guarded: do try if x < 0 then throw E end y := 1 catch E => y := 2 end end === do if x < 0 then y := 2 else y := 1 end end
theorem finished: do try throw E finally x := 1 end end === do x := 1 throw E end
theorem unrolled(b: unit -> bool @ (1,0), c: unit -> unit @ (2,1)): loop(b, c) === [loop(b, c) o c | id] o b
theorem never(c: unit -> unit @ (2,1)): loop(const(false), c) === id
theorem body(b: unit -> bool @ (1,0)): loop(b, do x := 1 x := 2 end) === loop(b, do x := 2 end)
`

func found(t *testing.T, name string, s kernel.Statement) *Derivation {
	t.Helper()
	d, err := proofsearch.Search(context.Background(), name, s, proofcheck.Library{}, theoremSyntax{})
	if err != nil {
		t.Errorf("the kernel rejects what the search proposes for %v %v %v: %v", spelled(s.Claim.Left), s.Claim.Relation, spelled(s.Claim.Right), stepError(err))
	}
	if d == nil {
		return nil
	}
	return &Derivation{*d}
}

func textOf(t *testing.T, d *Derivation, format Format) string {
	t.Helper()
	var text strings.Builder
	if err := d.Write(&text, format); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func checkRoundTrip(t *testing.T, declarations string, d *Derivation) {
	t.Helper()
	for _, format := range []Format{Text, ASCII} {
		text := textOf(t, d, format)
		_, again, err := checkFile(t, declarations+text)
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		if got, want := again.checked.Claim, d.checked.Claim; got.Relation != want.Relation || spelled(got.Left) != spelled(want.Left) || spelled(got.Right) != spelled(want.Right) {
			t.Fatalf("the pasted claim is another one:\n%s", text)
		}
	}
}

func TestSearchFindsLaws(t *testing.T) {
	for _, c := range theoremsIn(t, twoExceptions+stateLaws+exceptionLaws+furtherLaws).Conjectures {
		t.Run(c.Syntax.Name, func(t *testing.T) {
			d := found(t, c.Syntax.Name, statementOf(c))
			if d == nil {
				t.Fatal("no derivation")
			}
			checkRoundTrip(t, twoExceptions, d)
		})
	}
}

const falseLaws = `
theorem a: lookup(x) o update(x) === id
theorem b: untag(T) o tag(T) === id
theorem c: do throw E end ~~ do skip end
theorem d(u: unit -> int @ (0,1), h: int -> int @ (0,0)): try(throw(T) o u, T, h) === h o u
theorem e(f: int -> int @ (2,2), g: int -> int @ (2,2), h: int -> int @ (0,1)) given f ==~ g: f o h ==~ g o h
theorem f(f: int -> int @ (2,0), g: int -> int @ (2,0), h: int -> int @ (1,0)) given f ~== g: h o f ~== h o g
theorem g(f: unit -> unit @ (2,0)) given lookup(x) o f ~== lookup(x): f === id
theorem h(b: unit -> bool @ (1,0)): loop(b, id) ~~ id
theorem i: do x := y y := x end === do y := x x := y end
`

func TestSearchFindsNothingFalse(t *testing.T) {
	for _, c := range theoremsIn(t, twoExceptions+falseLaws).Conjectures {
		if d := found(t, c.Syntax.Name, statementOf(c)); d != nil {
			t.Errorf("derived:\n%s", textOf(t, d, ASCII))
		}
	}
}

func TestSearchStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if Search(ctx, theoremsIn(t, stateLaws).Conjectures[0], nil) != nil {
		t.Error("it went on")
	}
}

var equationCount = flag.Int("equations", 1500, "how many random equations the search is tried on")

func TestSearchOnRandomEquations(t *testing.T) {
	g, valid, derived := newTermMaker(t, 2), 0, 0
	for range *equationCount {
		g.s, g.e = g.IntN(3), g.IntN(3)
		a, b := g.anyType(), g.anyType()
		e := term.Equation{Left: g.term(a, b, 3), Right: g.term(a, b, 2), Relation: lang.Relation(g.IntN(4))}
		// Through the parser, so that the claim has the types that a user's would.
		p := theoremsIn(t, twoExceptions+"theorem t: "+spelled(e.Left)+" "+e.Relation.String()+" "+spelled(e.Right))
		c := p.Conjectures[0]
		holds, d := holdsFinitely(p, c.Claim), found(t, "t", statementOf(c))
		if holds {
			valid++
		}
		if d == nil {
			continue
		}
		if derived++; !holds {
			t.Fatalf("derived, but false:\n%s", textOf(t, d, ASCII))
		}
		checkRoundTrip(t, twoExceptions, d)
	}
	t.Logf("%d of %d equations hold in the finite model, and %d have a derivation", valid, *equationCount, derived)
	if derived < valid*9/10 {
		t.Error("that is less than nine in ten")
	}
}

func TestDerivationAsText(t *testing.T) {
	d := found(t, "annihilation", statementOf(theoremsIn(t, stateLaws).Conjectures[0]))
	const want = `theorem annihilation_1:
  lookup(other) o update(x) o lookup(x) ~== lookup(other)
proof
      lookup(other) o update(x) o lookup(x)
  ~== lookup(other) o forget o lookup(x)  by lookup_other
  === lookup(other)                       by unit
end

theorem annihilation:
  update(x) o lookup(x) === id
proof
      update(x) o lookup(x)
  === id  by observe(lookup_update, annihilation_1)
end
`
	if got := textOf(t, d, ASCII); got != want {
		t.Errorf("got:\n%s", got)
	}
	if got := textOf(t, d, LaTeX); !strings.Contains(got, `${\sim}{\equiv}$ & $\mathsf{lookup}(\texttt{other})`) || !strings.HasSuffix(got, "\\end{document}\n") {
		t.Errorf("got:\n%s", got)
	}
	if d.Write(&strings.Builder{}, DOT) == nil {
		t.Error("no error for a format that derivations lack")
	}
}

func BenchmarkSearch(b *testing.B) {
	for name, source := range map[string]string{"state": stateLaws, "exceptions": exceptionLaws, "further": furtherLaws, "false": falseLaws} {
		laws := theoremsIn(b, twoExceptions+source).Conjectures
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for _, c := range laws {
					Search(context.Background(), c, nil)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(laws)), "ms/theorem")
		})
	}
}
