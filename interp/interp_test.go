package interp_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"time"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

func TestBadOptions(t *testing.T) {
	prog := parse(t, "proc double(n) returns (r) do r := 2 * n end\ntotal := count + len(A)")
	for args, want := range map[string]string{
		"cuont=1":           `the program has no variable "cuont"; did you mean count?`,
		"a=[]":              `the program has no variable "a"; did you mean A?`,
		"z=1":               `the program has no variable "z"; it has total, count, A`,
		"count=[1]":         "count has type int, so it cannot be [1]",
		"--proc doubel":     `the program has no procedure, lemma or function "doubel"; did you mean double?`,
		"--proc double r=1": `double has no parameter or global variable "r"; it has n`,
		"--choices []":      "a choice must be an integer or a Boolean, not an array",
	} {
		if _, err := interp.Run(t.Context(), prog, options(words(args))); err == nil || err.Error() != want {
			t.Errorf("%s: got %v, want %s", args, err, want)
		}
	}
}

func TestBadInputKeepsTheOutput(t *testing.T) {
	var output strings.Builder
	prog := parse(t, "while true do read x; print x end")
	_, err := interp.Run(t.Context(), prog, interp.Options{Stdin: strings.NewReader("\uFEFF1\r\n2\u00A03,5"), Stdout: &output})
	var diagnostics lang.Errors
	want := `test.imp:1:15: error: line 2, column 3 of the input: "3,5" is not an integer; write digits only, with spaces between integers`
	if !errors.As(err, &diagnostics) || err.Error() != want || output.String() != "1\n2\n" {
		t.Errorf("got %v after %q", err, &output)
	}
}

func TestStdinIsReadOnlyOnDemand(t *testing.T) {
	broken := errors.New("broken")
	for source, want := range map[string]error{
		"read x { inputs() == [1] }": nil, "read x; assert inputs() == [1]; skip": broken, "read x; read y": broken,
	} {
		stdin := io.MultiReader(strings.NewReader("1\n"), iotest.ErrReader(broken))
		if _, err := interp.Run(t.Context(), parse(t, source), interp.Options{Stdin: stdin}); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", source, err, want)
		}
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestCancellation(t *testing.T) {
	silent, held, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = errors.Join(held.Close(), silent.Close()) })
	for _, source := range []string{"print 1; while true do skip end", "print 1; read x"} {
		// This ends only if the output is written while the program still runs.
		ctx, cancel := context.WithCancel(t.Context())
		stdout := writerFunc(func(p []byte) (int, error) {
			time.AfterFunc(10*time.Millisecond, cancel)
			return len(p), nil
		})
		if result := must(interp.Run(ctx, parse(t, source), interp.Options{Stdin: silent, Stdout: stdout})); result.Outcome != interp.Limit {
			t.Errorf("%s: got %s", source, result.Outcome)
		}
	}
}

func TestFailedOutputEndsTheRun(t *testing.T) {
	stdout := writerFunc(func([]byte) (int, error) { return 0, io.ErrClosedPipe })
	_, err := interp.Run(t.Context(), parse(t, "while true do print 1 end"), interp.Options{Stdout: stdout})
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestDeepAndLargeRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("needs over a gigabyte")
	}
	for _, c := range []struct{ source, message string }{
		{"proc p(n) returns (r) ensures r == n decreases n do if n > 0 then r := p(n - 1); r := r + 1 end end\nr := p(1000000)", ""},
		{"function f(n): int := if n == 0 then 0 else abs(1 + f(n - 1))\nassert f(1000000) == 1000000", ""},
		{"proc p() do p() end\np()", "calls are nested more than"},
		{"A := []; x := 2^8000000; while true do x := x + 1; A := append(A, x) end", "MB of memory"},
		{"A := array(9999, array(9999, array(9999, 0)))", "the final value of A is too large"},
		{"x := 1" + strings.Repeat(" + 1", 90_000), ""},
	} {
		result := must(interp.Run(t.Context(), parse(t, c.source), interp.Options{Check: true}))
		want := interp.Limit
		if c.message == "" {
			want = interp.Normal
		}
		if result.Outcome != want || !strings.Contains(result.Message, c.message) {
			t.Errorf("%.60s: got %s: %s", c.source, result.Outcome, result.Message)
		}
	}
}

func TestTrace(t *testing.T) {
	prog := parse(t, `proc inverse(n) returns (r) do r := 6 / n end
		a := [0];
		for i in 0..2 do
			try a[0] := inverse(i) catch DivByZero => continue finally print "i", i end
		end;
		try throw E(1) finally while a[0] > 0 do if a[0] > 9 then skip else read a[0] end end end`)
	var got strings.Builder
	trace := func(e interp.Event) {
		fmt.Fprintf(&got, "\n%d %s: %s |", e.Depth, e.Kind, e.Text())
		for _, b := range e.Variables() {
			fmt.Fprintf(&got, " %s=%s", b.Name, b.Value)
		}
		if exception := e.Exception(); exception != nil {
			fmt.Fprintf(&got, " !%s", exception)
		}
	}
	must(interp.Run(t.Context(), prog, interp.Options{Trace: trace, Stdin: strings.NewReader("0")}))
	const want = `
0 assign: a := [0] | a=[0]
0 guard: loop head | a=[0] i=0
0 round: for: i = 0 | a=[0] i=0
1 call: call inverse(0) | n=0 r=0
1 throw: throw DivByZero | n=0 r=0 !DivByZero
1 return: inverse throws DivByZero | n=0 r=0 !DivByZero
0 catch: catch DivByZero | a=[0] i=0 !DivByZero
0 jump: continue | a=[0] i=0
0 finally: finally | a=[0] i=0
0 print: print "i" 0 | a=[0] i=0
0 guard: loop head | a=[0] i=1
0 round: for: i = 1 | a=[0] i=1
1 call: call inverse(1) | n=1 r=0
1 assign: r := 6 | n=1 r=6
1 return: inverse returns 6 | n=1 r=6
0 assign: a[0] := 6 | a=[6] i=1
0 finally: finally | a=[6] i=1
0 print: print "i" 1 | a=[6] i=1
0 guard: loop head | a=[6] i=2
0 exit: for: done | a=[6] i=2
0 throw: throw E(1) | a=[6] !E(1)
0 finally: finally | a=[6] !E(1)
0 guard: loop head | a=[6] !E(1)
0 round: while: a[0] > 0 is true | a=[6] !E(1)
0 branch: a[0] > 9 is false | a=[6] !E(1)
0 read: read a[0] := 0 | a=[0] !E(1)
0 guard: loop head | a=[0] !E(1)
0 exit: while: a[0] > 0 is false | a=[0] !E(1)`
	if got.String() != want {
		t.Errorf("got:%s", &got)
	}
}

// TestGeneratedPrograms holds the ways of running a program against each other.
// They run at once, on one Machine and with the same inputs.
func TestGeneratedPrograms(t *testing.T) {
	finished := 0
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 2))
		correct := seed%2 == 0
		source := progen.Program(rng, progen.Config{NoMistakes: correct})
		prog := parse(t, source)
		machine, inputs := interp.Compile(prog), map[string]interp.Value{}
		for _, v := range prog.Main.Inputs {
			inputs[v.Name] = must(interp.ParseValue(progen.Value(rng, v.Type)))
		}
		run := func(opts interp.Options) (*interp.Result, string) {
			var output strings.Builder
			opts.Inputs, opts.Stdin, opts.Stdout, opts.MaxSteps = inputs, strings.NewReader("3 -1 0"), &output, 100_000
			result := must(machine.Run(t.Context(), opts))
			return result, fmt.Sprint(observed(prog, result, output.String()), result.Consumed, result.Choices)
		}
		var group sync.WaitGroup
		for _, check := range []bool{false, true} {
			first, want := run(interp.Options{Check: check, Seed: int64(seed)})
			if v := first.Violation; correct && v != nil && !v.AtStart && !first.Unconfirmed {
				t.Errorf("seed %d: %s\n%s", seed, v.Message, source)
			}
			if first.Outcome == interp.Normal {
				finished++
			}
			for _, opts := range []interp.Options{
				{Check: check, Choices: first.Choices},
				{Check: check, Seed: int64(seed), Trace: func(e interp.Event) { e.Text(); e.Variables() }},
			} {
				group.Go(func() {
					if _, got := run(opts); got != want {
						t.Errorf("seed %d: got\n%s, want\n%s\n%s", seed, got, want, source)
					}
				})
			}
		}
		group.Wait()
	}
	if finished < 300 {
		t.Errorf("only %d of 1200 runs ended normally", finished)
	}
}
