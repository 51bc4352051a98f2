package examples

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A cheat is a wrong main program that stands between an example's
// precondition and postcondition. In it, BODY is the example's own.
type cheat struct {
	name, program string
	// unrefutable says that it breaks only a quantifier with no range, which no run can check.
	unrefutable bool
}

// cheats has those that are particular to an example. All examples also get overwrittenInputs.
var cheats = map[string][]cheat{
	"euclid.imp": {
		{name: "a common divisor only", program: "g, u, v := 1, 0, 0"},
		{name: "a combination only", program: "g, u, v := x, 1, 0"},
		{name: "no cofactors", program: "g, u, v := gcd(x, y), 0, 0"},
	},
	"power.imp": {
		{name: "modulus 1", program: "m, r := 1, 0"},
		{name: "not reduced", program: "BODY; r := r + m"},
	},
	"rank.imp": {
		{name: "modulus 2", program: "m := 2; BODY"},
		{name: "prints more", program: "BODY; print 0"},
		{name: "prints nothing", program: rankUnprinted},
		{name: "prints wrong numbers", program: rankUnprinted + "; for i in 0..len(moduli) invariant len(outputs()) == 2 * i do print 0, 0 end"},
		{name: "no modulus", program: "moduli, ranks := [], []; ghost forms, leads := [], []"},
		{name: "rank 0", unrefutable: true, program: `moduli, ranks := [m], [0]; print 0, m;
			ghost forms, leads := [array(len(A), array(width(A), 0))], [[]]`},
	},
	"rank2.imp": {
		{name: "rank 0", program: "r := 0"},
		{name: "any factor", program: "if m > 2 && m % 2 == 0 then throw Split(2) end; BODY"},
		{name: "the modulus as a factor", program: "if a == 0 then throw Split(m) end; BODY"},
	},
	"remainders.imp": {
		{name: "not reduced", program: "BODY; x := x + p"},
		{name: "a shared factor overlooked", program: "if m == [2, 2] && r == [0, 0] then x := 0 else BODY end"},
		{name: "a later shared factor", program: "if m == [2, 2, 2] then throw Shared(2, 2) end; BODY"},
		{name: "the factor 1", program: "if len(m) > 0 then throw Shared(0, 1) end; BODY"},
	},
	"search.imp": {
		{name: "never found", program: "at := -1"},
		{name: "always found", program: "at := 0"},
		{name: "escapes", program: "throw Found(0)"},
	},
	"solve.imp": {
		{name: "modulus 1", program: "m := 1; x := b"},
		{name: "singular modulo 1", program: "if len(b) > 0 then throw Singular(1, b) end; BODY"},
		{name: "singular by the zero vector", program: "throw Singular(m, array(len(b), 0))"},
		{name: "singular modulo another number", program: "if A == [[2]] then throw Singular(2, [1]) end; BODY"},
	},
	"sort.imp": {
		{name: "unsorted", program: "skip"},
		{name: "empty", program: "a := []"},
		{name: "zeros", unrefutable: true, program: "a := array(len(a), 0)"},
	},
	"totals.imp": {
		{name: "reads nothing", program: "skip"},
		{name: "prints more", program: "BODY; print 0"},
		{name: "echoes", program: "try while true invariant true do read x; print x end catch EndOfInput => skip end"},
	},
	"transaction.imp": {
		{name: "always refuses", program: "committed := false"},
		{name: "commits nothing", program: "BODY; balance := saved"},
		{name: "hides a refusal", program: "BODY; committed := true"},
		{name: "opens an account", program: "BODY; if committed then balance := append(balance, 0) end"},
	},
	"course/1-assignment.imp": {{name: "copies", program: "x := y"}},
	"course/2-branch.imp":     {{name: "zeros", program: "x, y, m := 0, 0, 0"}},
	"course/3-invariant.imp":  {{name: "no division", program: "q, r := 0, x"}},
	"course/4-root.imp":       {{name: "the negative root", program: "BODY; r := -r"}},
	"course/5-array.imp":      {{name: "the first", program: "best := 0"}},
	"course/6-exception.imp": {
		{name: "always short", program: "tries := tries + 1; throw Short(1)"},
		{name: "a success not counted", program: "BODY; tries := tries - 1"},
	},
	"course/7-induction.imp": {{name: "zeros", program: "n, s := 0, 0"}},
}

const rankUnprinted = "M, lead, done, moduli, ranks := A, [], 0, [], []; ghost forms, leads := [], []; branch(m)"

// overwrittenInputs gives each input of the main program another value before
// the work. It does so for each way out alone, so that one clause of the
// contract cannot cover for another.
func overwrittenInputs(program *lang.Program) (found []cheat) {
	main := program.Main
	// With the precondition kept, only the tie to the given inputs can fail.
	// A precondition that names them by ghosts is itself that tie.
	var keepPrecondition string
	if !slices.ContainsFunc(main.Vars, func(v *lang.Var) bool { return v.Ghost && slices.Contains(main.Inputs, v) }) {
		for _, clause := range main.Requires {
			keepPrecondition += "assume " + lang.ExprString(clause) + "; "
		}
	}
	exits := map[string]string{"at the end": "%s"}
	for _, clause := range main.Throws {
		name := clause.Exception.Name
		exits["at the end"] = "try " + exits["at the end"] + " catch " + name + " => assume false end"
		exits["at "+name] = "%s; assume false"
	}
	for _, input := range main.Inputs {
		if input.Ghost {
			continue
		}
		overwriting := input.Name + " := other; " + keepPrecondition + "BODY"
		for exit, only := range exits {
			found = append(found, cheat{name: input.Name + " overwritten, " + exit, program: fmt.Sprintf(only, overwriting)})
		}
	}
	return found
}

// shortLimit cuts off the prover's work on false conditions. A refutation is a
// run, so it does not wait on the prover.
const shortLimit = 300 * time.Millisecond

// requireCheatsFail tries the given cheats on source, and overwrittenInputs.
func requireCheatsFail(t *testing.T, source string, particular []cheat, limit time.Duration) {
	program := parse(t, source)
	body := program.Main.Body
	start, end := body[0].Where().Start, body[len(body)-1].Where().End
	text := program.Source.Text
	verifier := newVerifier(t, hoare.Options{Only: "main", Timeout: limit})
	for _, c := range slices.Concat(particular, overwrittenInputs(program)) {
		t.Run(c.name, func(t *testing.T) {
			cheating := text[:start] + strings.Replace(c.program, "BODY", text[start:end], 1) + text[end:]
			if !c.unrefutable {
				requireRefuted(t, verifier, cheating)
			} else if verifyWith(t, verifier, cheating).Verdict == hoare.Proved {
				t.Error("it is proved")
			}
		})
	}
}

func TestCheatsDoNotMeetTheContracts(t *testing.T) {
	paths := slices.Concat(glob(t, "*.imp"), glob(t, "course/*.imp"))
	for _, path := range paths {
		if len(cheats[filepath.ToSlash(path)]) == 0 {
			t.Errorf("%s has no cheat", path)
		}
	}
	for path, particular := range cheats {
		limit := shortLimit
		if path == "solve.imp" {
			limit = 10 * time.Second // else its procedures stay unproved, and are searched anew for each cheat
		}
		t.Run(path, func(t *testing.T) { requireCheatsFail(t, read(t, path), particular, limit) })
	}
}

func TestWrongProgramsNeedTheirOwnMend(t *testing.T) {
	mends := map[string]struct {
		change [2]string
		cheats []cheat
	}{
		"no-rollback.imp":  {[2]string{"=> skip", "=> from := from + amount"}, []cheat{{name: "no transfer", program: "skip"}}},
		"off-by-one.imp":   {[2]string{"len(a) - 1", "len(a)"}, []cheat{{name: "an upper bound only", program: "BODY; m := m + 1"}}},
		"zero-divisor.imp": {[2]string{"a != 0 (mod m)", "gcd(a, m) == 1"}, []cheat{{name: "made equal", program: "x := y"}}},
		"stuck-search.imp": {[2]string{"then lo := mid", "then lo := mid + 1"}, nil}, // it claims only to end
	}
	for _, path := range glob(t, "wrong/*.imp") {
		t.Run(path, func(t *testing.T) {
			mend, listed := mends[filepath.Base(path)]
			if !listed {
				t.Fatal("it has no mend")
			}
			mended := substitute(t, read(t, path), mend.change)
			requireProvedTotal(t, mended, 0)
			if len(parse(t, mended).Main.Ensures) == 0 {
				return
			}
			if len(mend.cheats) == 0 {
				t.Error("it has no cheat")
			}
			requireCheatsFail(t, mended, mend.cheats, shortLimit)
		})
	}
}

func TestTransformationsKeepTheirInputs(t *testing.T) {
	source := read(t, "laws/transformations.imp")
	for name, change := range map[string][2]string{
		"common_subexpression": {"t := a * b; x := t + 1; y := t - 1", "a := a * b; x := a + 1; y := a - 1"},
		"hoist":                {"t := a * b; for i in 0..n do s := s + t end", "b := a * b; for i in 0..n do s := s + b end"},
		"strength_reduction":   {"k := k + 8 end", "k := k + 8 end; n := 0"},
		"closed_form":          {"do s := n * n", "do n := n * n; s := n"},
	} {
		t.Run(name, func(t *testing.T) {
			if verdict := verify(t, substitute(t, source, change), hoare.Options{Only: name}).Verdict; verdict != hoare.Refuted {
				t.Errorf("the verdict is %s, want refuted", verdict)
			}
		})
	}
}
