// Package inputgen generates inputs for a routine, smallest first.
//
// It favours the values on which programs go wrong: small ones, the program's
// own constants and their neighbours, the edges of machine words, and values
// related to each other. It bends them towards the precondition where that is
// cheap, but promises nothing: callers reject the rest by running them.
//
// The same subject and seed always give the same sequence.
package inputgen

import (
	"math"
	"math/rand"

	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A Sampler generates the cases of one subject, for one goroutine.
type Sampler struct {
	subject   *runner.Subject
	rng       *rand.Rand
	requires  []lang.Expr
	constants []value.Value
	reads     bool
	chooses   bool
	drawn     int

	// The rest describes the case being made.
	size    int           // the magnitude of a small integer, and the longest array
	wild    bool          // whether integers may be huge
	natural bool          // whether negative integers are avoided
	length  int           // the length that most arrays share
	room    int           // how many more array elements may be made
	seen    []value.Value // the integers so far, for others to relate to
}

const (
	maxConstants = 256
	maxSize      = 40
	maxElements  = 4096 // in all arrays of one case
)

// New returns a Sampler at the start of its sequence.
func New(subject *runner.Subject, seed int64) *Sampler {
	s := &Sampler{subject: subject, rng: rand.New(rand.NewSource(seed))}
	s.readSubject()
	return s
}

// readSubject finds the subject's precondition, and looks through all that it reaches.
func (s *Sampler) readSubject() {
	program := s.subject.Program
	var start lang.Node = program.Main
	s.requires = program.Main.Requires
	for _, p := range program.Procs {
		if p.Name == s.subject.Name {
			start, s.requires = p, p.Requires
		}
	}
	for _, f := range program.Functions {
		if f.Name == s.subject.Name {
			start, s.requires = f, f.Requires
		}
	}

	queue, reached, known := []lang.Node{start}, map[lang.Node]bool{start: true}, map[string]bool{}
	reach := func(routine lang.Node) {
		if !reached[routine] {
			queue, reached[routine] = append(queue, routine), true
		}
	}
	for i := 0; i < len(queue); i++ {
		lang.Inspect(queue[i], func(n lang.Node) bool {
			switch n := n.(type) {
			case *lang.Call:
				reach(n.Proc)
			case *lang.Apply:
				reach(n.Function)
			case *lang.Read:
				s.reads = true
			case *lang.Choice:
				s.chooses = true
			case *lang.ApplyBuiltin:
				s.reads = s.reads || n.Builtin == lang.Inputs
			case *lang.IntLit:
				if n.Value.BitLen() <= maxBits && len(s.constants) < maxConstants && !known[n.Value.String()] {
					s.constants, known[n.Value.String()] = append(s.constants, value.Big(n.Value)), true
				}
			}
			return true
		})
	}
}

// Reads reports whether a run may depend on its standard input.
func (s *Sampler) Reads() bool { return s.reads }

// Chooses reports whether a run may depend on its choices.
func (s *Sampler) Chooses() bool { return s.chooses }

// Next returns the next case.
func (s *Sampler) Next() runner.Case { return s.NextWith(nil) }

// NextWith returns the next case in which some inputs have given values.
func (s *Sampler) NextWith(given map[*lang.Var]value.Value) runner.Case {
	s.chooseStyle()
	inputs := s.subject.Inputs
	d := &draft{Sampler: s, values: map[*lang.Var]value.Value{}, given: given}
	// Scalars come first, so that arrays can take their length from one.
	for _, v := range inputs {
		if fixed, ok := given[v]; ok {
			d.values[v] = fixed
			s.note(fixed)
		} else if v.Type.Depth == 0 {
			d.values[v] = s.scalar(v.Type)
		}
	}
	s.chooseLength()
	for _, v := range inputs {
		if _, ok := d.values[v]; !ok {
			d.values[v] = s.array(v.Type)
		}
	}
	if s.reads {
		d.values[standardInput] = s.stdin()
	}
	d.meet(s.requires)

	c := runner.Case{Inputs: make([]value.Value, len(inputs)), Stdin: runner.Elements(d.values[standardInput])}
	for i, v := range inputs {
		c.Inputs[i] = d.values[v]
	}
	if s.chooses {
		c.Seed = s.rng.Int63()
	}
	return c
}

// chooseStyle lets sizes grow with the square root of the number of cases,
// and keeps coming back to small ones.
func (s *Sampler) chooseStyle() {
	s.size = min(int(math.Ceil(math.Sqrt(float64(s.drawn)/6))), maxSize)
	if s.size > 2 && s.oneIn(2) {
		s.size = 2 + s.rng.Intn(s.size-1)
	}
	s.wild = s.drawn > 60 && s.oneIn(8)
	s.natural = s.oneIn(2)
	s.room, s.seen = maxElements, s.seen[:0]
	s.drawn++
}

func (s *Sampler) oneIn(n int) bool { return s.rng.Intn(n) == 0 }

func pick[T any](s *Sampler, from []T) T { return from[s.rng.Intn(len(from))] }
