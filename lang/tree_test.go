package lang_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/lang"
)

// checkTree tests what later packages rely on: spans nest, and each variable,
// exception and callee is the one that the program lists.
func checkTree(t *testing.T, program *lang.Program) {
	t.Helper()
	for _, decl := range append(slices.Clone(program.Decls), program.Main) {
		var vars []*lang.Var
		switch d := decl.(type) {
		case *lang.Function:
			vars = d.Vars
		case *lang.Proc:
			vars = d.Vars
		case *lang.Equiv:
			vars = d.Vars
		case *lang.Theorem:
			vars = d.Vars
		}
		listed := func(v *lang.Var) bool {
			list := vars
			if v.Kind == lang.GlobalVar {
				list = program.Globals
			}
			return v.Slot < len(list) && list[v.Slot] == v && v.Type.Depth >= 0
		}
		lang.Inspect(decl, func(n lang.Node) bool {
			ok := true
			switch n := n.(type) {
			case *lang.Ref:
				ok = listed(n.Var) && n.Type() == n.Var.Type
			case *lang.Target:
				ok = listed(n.Var)
			case *lang.Quantifier:
				ok = listed(n.Var)
			case *lang.Throw:
				ok = program.Exceptions[n.Exception.Index] == n.Exception && len(n.Args) == len(n.Exception.Payload)
			case *lang.Call:
				ok = slices.Contains(program.Procs, n.Proc)
			}
			if !ok {
				t.Errorf("%T is not resolved: %s", n, program.Source.Excerpt(n.Where()))
			}
			lang.Inspect(n, func(part lang.Node) bool {
				if outer, inner := n.Where(), part.Where(); inner.Start < outer.Start || inner.End > outer.End {
					t.Errorf("%T at %v is outside %T at %v", part, inner, n, outer)
				}
				return part == n
			})
			return true
		})
	}
}

func TestGeneratedPrograms(t *testing.T) {
	for seed := range uint64(200) {
		checkTree(t, mustParse(t, progen.Program(rand.New(rand.NewPCG(seed, 0)), progen.Config{})))
	}
}

// Tokens reach the grammar in windows, whose edges must not show.
func TestSpansAcrossWindows(t *testing.T) {
	cmds := []string{"x := (x + 1)", "while x > 0 do { x > 0 } x := 0 end", "if * then skip else a[(0)] := 1 end", "try skip finally skip end"}
	const rounds = 1000
	program := mustParse(t, strings.Repeat(strings.Join(cmds, ";\n")+"\n", rounds))
	if got := len(program.Main.Body); got != rounds*len(cmds) {
		t.Fatalf("got %d commands", got)
	}
	for i, c := range program.Main.Body {
		if got := program.Source.Excerpt(c.Where()); got != cmds[i%len(cmds)] {
			t.Fatalf("command %d spans %q", i, got)
		}
	}
}

func TestErrorsAcrossWindows(t *testing.T) {
	for padding := range 300 {
		list := diagnose(t, []byte(strings.Repeat("skip ", padding)+"x := (1 y := 2"))
		if want := "expected `)`, found `y`"; len(list) != 1 || list[0].Message != want {
			t.Fatalf("after %d commands: got %v, want %s", padding, list, want)
		}
		mustParse(t, strings.Repeat("skip ", padding)+"equiv e observe x do x := y y := x end === do skip end theorem t: f o g === f proof f === g by r end")
	}
}

func TestTriple(t *testing.T) {
	for source, want := range map[string]string{
		"":                                 "0 0 0",
		"{ a } skip":                       "1 1 0",
		"skip { a };":                      "0 1 1",
		"{ a }":                            "0 0 1",
		"{ a } { b }":                      "1 0 1",
		"{ a } { b } skip { c } { d }":     "1 3 1",
		"assert a; assert b":               "0 2 0",
		"skip; ghost { a }":                "0 2 0",
		"var g { a } skip { b } throws E ": "1 1 1",
	} {
		main := mustParse(t, source).Main
		if got := fmt.Sprint(len(main.Requires), len(main.Body), len(main.Ensures)); got != want {
			t.Errorf("%s: got %s preconditions, commands and postconditions, want %s", source, got, want)
		}
	}
}

func describe(vars []*lang.Var) string {
	var parts []string
	for _, v := range vars {
		part := v.Name + ":" + v.Type.String()
		if v.Ghost {
			part += "(ghost)"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " ")
}

func TestTypesAndGhosts(t *testing.T) {
	program := mustParse(t, `
		var rows, seen, unused
		function first(a) := a[0]
		proc keep(row) returns (n) do rows := append(rows, row); ghost t := 1; n := 0 end
		lemma l(k) returns (r) do seen := true; for j in 0..k do u := j end end
		theorem t: lookup(x) o lookup(rows) === do y := !y end
		{ x == X } e := []; c := *; x := keep([c]);
		if first(e) && c then throw E(e, x) end;
		z := l(1); for i in 0..1 do assert forall k :: k > i end`)
	for _, test := range [][2]string{
		{describe(program.Globals), "rows:bool[][] seen:bool(ghost) unused:int"},
		{describe(program.Functions[0].Vars) + " " + program.Functions[0].Result.String(), "a:bool[] bool"},
		{describe(program.Procs[0].Vars), "row:bool[] n:int t:int(ghost)"},
		{describe(program.Procs[1].Vars), "k:int(ghost) r:int(ghost) j:int(ghost) u:int(ghost)"},
		{describe(program.Theorems[0].Vars), "x:int y:bool"},
		{describe(program.Main.Vars), "x:int X:int(ghost) e:bool[] c:bool z:int(ghost) i:int k:int"},
		{fmt.Sprint(program.Exceptions[3].Payload), "[bool[] int]"},
	} {
		if test[0] != test[1] {
			t.Errorf("got %s, want %s", test[0], test[1])
		}
	}
}

func TestCycles(t *testing.T) {
	program := mustParse(t, `
		function a(n) := b(n)   function b(n) requires c(n) > 0 := 1   function c(n) decreases a(n) := d(n)
		function d(n) := n      function e(n) := e(n) + a(n)
		proc p() do q() end     proc q() do p(); r() end     proc r() do skip end
		proc s() do s() end     proc t() do r() end          proc u() do skip end
		equiv x do u() end === do skip end`)
	var got []string
	for _, f := range program.Functions {
		got = append(got, fmt.Sprint(f.Name, f.Cycle))
	}
	for _, p := range program.Procs {
		got = append(got, fmt.Sprintf("%s%d:%t", p.Name, p.Cycle, p.Called))
	}
	if want := "a1 b1 c1 d0 e2 p1:true q1:true r0:true s2:false t0:false u0:true"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestInputs(t *testing.T) {
	for source, want := range map[string]string{
		"x := 1; y := x + z":    "z",
		"x, y := 1, x":          "x",
		"a[0] := 1":             "a",
		"read x; print x":       "",
		"x := 1 { old(x) > 0 }": "x",
		"{ x == X } x := 1":     "x X",
		"ghost g := g + 1; ghost h := 0; assert h == 0":                                                           "g",
		"if * then x := 1; y := 1 elif * then x := 2 else x := 3 end; print x, y":                                 "y",
		"if * then x := 1 else throw E end; print x":                                                              "",
		"if * then return end; x := 1 { x > 0 }":                                                                  "x",
		"x := 1; throw E; y := 1 { y > 0 } throws E => x > z":                                                     "z",
		"while * do x := 1 end; print x":                                                                          "x",
		"while true do x := 1; if * then break end; y := 1 end; print x, y":                                       "y",
		"while * invariant x > 0 decreases y do x := 1; y := 1 end":                                               "x y",
		"for i in 0..1 do x := i end; print x":                                                                    "x",
		"try x := 1; throw E catch E => print x end":                                                              "",
		"try x := 1; y := 1 / x catch DivByZero => print x, y end":                                                "y",
		"try read x catch EndOfInput => skip end; print x":                                                        "x",
		"try read x catch EndOfInput => x := 0 end; print x":                                                      "",
		"try throw A catch A => throw B catch B => print x end":                                                   "",
		"try x := 1; y := [1][x] finally print x, y end":                                                          "y",
		"try y := array(1, 0) finally x := 1 end; print x, y":                                                     "",
		"try try throw E finally x := 1 end catch E => print x end":                                               "",
		"while true do try break finally x := 1 end end; print x":                                                 "",
		"while true do try x := 1 / 0 finally break end end; print x":                                             "x",
		"var g, h proc p() do g := h end p(); print g":                                                            "h",
		"var g proc p() ensures g > old(g) do g := 1 end p()":                                                     "g",
		"var g proc p() returns (r) do g := 1; throw E end try x := p() catch E => print g, x end":                "x",
		"var g, h proc p(n) do if n > 0 then q(n) else g := 1 end end proc q(n) do p(n - 1); print g, h end p(1)": "h",
		"lemma l() do l() end l(); print x":                                                                       "x",
	} {
		var names []string
		for _, v := range mustParse(t, source).Main.Inputs {
			names = append(names, v.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: got inputs %q, want %q", source, got, want)
		}
	}
	proc := mustParse(t, "var g, h proc p(a, b) returns (r) do h := r; t := g + h + t end").Procs[0]
	if got, want := describe(proc.Inputs), "a:int b:int g:int"; got != want {
		t.Errorf("got inputs %s, want %s", got, want)
	}
}
