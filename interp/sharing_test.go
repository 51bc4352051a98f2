package interp_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
)

// A shuffler writes a program that moves and updates nested arrays, and follows
// it in a model whose every update is a copy.
type shuffler struct {
	*rand.Rand
	text   strings.Builder
	state  map[string]interp.Value
	output strings.Builder
}

// A spot is a variable, or an element of it.
type spot struct {
	name string
	path []int
}

func (p spot) String() string {
	text := p.name
	for _, i := range p.path {
		text += fmt.Sprintf("[%d]", i)
	}
	return text
}

// The variables' names end in their depth.
var shuffled = []string{"a1", "b1", "a2", "b2", "a3", "b3"}

func (s *shuffler) spot(depth int) spot {
	for {
		p := spot{name: shuffled[s.IntN(len(shuffled))]}
		levels := int(p.name[1]-'0') - depth
		for range levels {
			reach := s.get(p).Len()
			if s.IntN(4) > 0 {
				reach = 2 // so that commands meet at the same elements
			}
			p.path = append(p.path, s.IntN(reach))
		}
		if levels >= 0 {
			return p
		}
	}
}

func (s *shuffler) get(p spot) interp.Value {
	v := s.state[p.name]
	for _, i := range p.path {
		v = v.At(i)
	}
	return v
}

func replaced(a interp.Value, path []int, v interp.Value) interp.Value {
	if len(path) == 0 {
		return v
	}
	return value.With(a, path[0], replaced(a.At(path[0]), path[1:], v))
}

func (s *shuffler) set(p spot, v interp.Value) {
	s.state[p.name] = replaced(s.state[p.name], p.path, v)
}

func (s *shuffler) line(format string, args ...any) { fmt.Fprintf(&s.text, format+";\n", args...) }

func (s *shuffler) command() {
	depth := 1 + s.IntN(3)
	x, y, elem := s.spot(depth), s.spot(depth), s.spot(depth-1)
	oldX, oldY, v := s.get(x), s.get(y), s.get(elem)
	switch s.IntN(16) {
	case 0, 1:
		s.line("%v := %v", x, y)
		s.set(x, oldY)
	case 2:
		s.line("%v, %v := %v, %v", x, y, y, x)
		s.set(x, oldY)
		s.set(y, oldX)
	case 3:
		s.line("%v := append(%v, %v)", x, x, elem)
		s.set(x, value.Append(oldX, v))
	case 4:
		s.line("%v := grown%d(%v, %v)", x, depth, y, elem)
		s.set(x, value.Append(oldY, v))
	case 5:
		n := []int{2, 17, 40, 90}[s.IntN(5-depth)]
		source := elem.String()
		if depth > 1 && s.IntN(2) == 0 { // an element that no variable holds
			source, v = fmt.Sprintf("append(%v, %[1]v[0])", elem), value.Append(v, v.At(0))
		}
		s.line("%v := array(%d, %s)", x, n, source)
		s.set(x, value.Fill(n, v))
	case 6:
		s.line("%v := [%v, %v]", x, elem, elem)
		s.set(x, interp.Array(v, v))
	case 7:
		s.line("%v := rotated%d(%v, %v, false)", x, depth, y, elem)
		s.set(x, value.With(value.With(oldY, 0, v), 1, oldY.At(0)))
	case 8:
		s.line("try %v := rotated%d(%v, %v, true) catch Undo%[2]d(r) => %[5]v := r end", x, depth, x, elem, y)
		s.set(y, value.With(oldX, 0, v))
	case 9:
		s.line("try %v[1], %v, a1[-1] := %v, %v, 0 catch IndexOutOfRange => skip end", x, y, elem, x)
	case 10:
		leaf := s.spot(0)
		s.line("i, j := 0, 1; print %v, len(%v), %v == %v, a2[i][j], a1[j - 1]", leaf, x, x, y)
		fmt.Fprintln(&s.output, s.get(leaf), oldX.Len(), value.Equal(oldX, oldY), s.state["a2"].At(0).At(1), s.state["a1"].At(0))
	case 11:
		row, n := s.spot(1), s.Int64N(1000)
		count := 1 + s.IntN(s.get(row).Len())
		s.line("for i in 0..%d do %v[i] := %d + i end", count, row, n)
		for i := range count {
			s.set(row, value.With(s.get(row), i, interp.Int(n+int64(i))))
		}
	case 12:
		row := s.spot(1)
		s.line("i, j := 0, 1; %v[i], %[1]v[j] := %[1]v[j], %[1]v[i]", row)
		was := s.get(row)
		s.set(row, value.With(value.With(was, 0, was.At(1)), 1, was.At(0)))
	default:
		leaf, n := s.spot(0), s.Int64N(1000)
		s.line("%v := %d", leaf, n)
		s.set(leaf, interp.Int(n))
	}
}

func newShuffler(seed uint64) *shuffler {
	s := &shuffler{Rand: rand.New(rand.NewPCG(seed, 1)), state: map[string]interp.Value{}}
	v, elemType := interp.Int(0), "int"
	for depth := 1; depth <= 3; depth++ {
		s.text.WriteString(strings.NewReplacer("#", fmt.Sprint(depth), "T", elemType).Replace(`
			var b#: T[]
			function grown#(p: T[], v: T): T[] := append(p, v)
			proc rotated#(p: T[], v: T, fail: bool) returns (q: T[]) do
				q := p; q[0] := v; if fail then throw Undo#(q) end; q[1] := p[0]
			end
		`))
		v, elemType = value.Fill(18, v), elemType+"[]"
		s.state[fmt.Sprint("a", depth)], s.state[fmt.Sprint("b", depth)] = v, v
	}
	s.line("a1, a2, a3 := b1, b2, b3")
	return s
}

func TestArraysAreValues(t *testing.T) {
	for seed := range uint64(250) {
		s := newShuffler(seed)
		inputs := map[string]interp.Value{"b1": s.state["b1"], "b2": s.state["b2"], "b3": s.state["b3"]}
		before := inputs["b2"].String()
		s.line("for once in 0..1 do skip") // only code in a loop has shortcuts
		for range 20 + s.IntN(130) {
			s.command()
		}
		s.line("end")
		machine := interp.Compile(parse(t, s.text.String()))

		// What a trace has seen must not change afterwards either.
		var seen []interp.Value
		var texts []string
		sample := func(e interp.Event) {
			if s.IntN(40) == 0 {
				v := e.Variables()[s.IntN(2)].Value
				seen, texts = append(seen, v), append(texts, v.String())
			}
		}
		for _, trace := range []func(interp.Event){nil, sample} {
			var output strings.Builder
			result := must(machine.Run(t.Context(), interp.Options{Inputs: inputs, Stdout: &output, Trace: trace}))
			ok := result.Outcome == interp.Normal && output.String() == s.output.String() && inputs["b2"].String() == before
			for name, want := range s.state {
				got, _ := result.Lookup(name)
				ok = ok && value.Equal(got, want)
			}
			for i, v := range seen {
				ok = ok && v.String() == texts[i]
			}
			if !ok {
				t.Fatalf("seed %d: the run (%s %s) differs from the model:\n%s", seed, result.Outcome, result.Message, &s.text)
			}
		}
	}
}

// allocated returns the bytes that a run allocates, which is where a copy shows.
func allocated(t *testing.T, machine *interp.Machine, n int64) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result := must(machine.Run(t.Context(), interp.Options{Inputs: map[string]interp.Value{"n": interp.Int(n)}}))
	runtime.ReadMemStats(&after)
	if result.Outcome != interp.Normal {
		t.Fatal(result.Message)
	}
	return after.TotalAlloc - before.TotalAlloc
}

func TestArrayWorkIsLinear(t *testing.T) {
	const prelude = `
		function first(a: int[]) := a[0]
		proc set(a: int[], i) returns (b: int[]) do b := a; b[i] := i end
		proc push(a: int[], x) returns (b: int[]) do b := append(a, x) end
		proc swap(a: int[], i, j) returns (b: int[]) do b := a; b[i] := a[j]; b[j] := a[i] end
		proc cell(A: int[][], i) returns (B: int[][]) do B := A; B[i % 2][i] := i end
		a := array(n, 0); A := [a, a]; T := array(n, [0]);
	`
	for _, round := range []string{
		"a := append(a, i)", "a[i] := a[0] + len(a)", "a := set(a, i)", "a := push(a, i)", "a := swap(a, 0, i)",
		"a[i] := first(a)", "A := cell(A, i)", "A[0] := append(A[0], i)", "A[0] := set(A[0], i)",
		"A[0], A[1] := A[1], A[0]; A[0][i] := i", "row := A[0]; A[0][i] := row[i] + 1", "U := T; T[i][0] := i",
		"try throw E(a) catch E(b) => a := b end; a[i] := 1",
	} {
		machine := interp.Compile(parse(t, prelude+"for i in 0..n do "+round+" end"))
		const n = 20_000
		if bytes := allocated(t, machine, n); bytes > 1000*n {
			t.Errorf("%s allocates %d bytes a round", round, bytes/n)
		}
	}
}

func TestScalarWorkDoesNotAllocate(t *testing.T) {
	machine := interp.Compile(parse(t, `
		function square(x) := x * x
		proc check(i) returns (r) do if i % 3 == 0 then throw E(i) end; r := square(i) / (i % 2) end
		s := 0; a := [0];
		for i in 0..n do
			try a[i % 5 / 4] := check(i) catch E(v) => s := s + v catch DivByZero => skip catch IndexOutOfRange => skip
			finally s := s - 1 end
		end`))
	const n = 200_000
	if bytes := allocated(t, machine, n); bytes > n {
		t.Errorf("%d rounds allocate %d bytes", n, bytes)
	}
}
