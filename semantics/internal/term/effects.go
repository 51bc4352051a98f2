package term

import "slices"

// Effects is an upper bound on what a term does.
type Effects struct {
	State      int // 0 pure, 1 accessor, 2 modifier
	Exceptions int // 0 pure, 1 thrower, 2 catcher

	MayNotEnd, NonDeterministic, InputOutput bool

	MayFail bool // it can break an annotation
	Open    bool // it may use locations and exceptions that it does not name
}

// A decoration is what the constructors infer. Its slices are shared.
type decoration struct {
	Effects
	throws   []Exception // those that the term itself may raise
	catches  []Exception // those that it never passes on when they come in
	unknowns []Term
}

// join raises d to the least upper bound of itself and other.
func (d *decoration) join(other *decoration) {
	d.Effects = Effects{
		State: max(d.State, other.State), Exceptions: max(d.Exceptions, other.Exceptions),
		MayNotEnd: d.MayNotEnd || other.MayNotEnd, NonDeterministic: d.NonDeterministic || other.NonDeterministic,
		InputOutput: d.InputOutput || other.InputOutput, MayFail: d.MayFail || other.MayFail, Open: d.Open || other.Open,
	}
	d.throws, d.catches, d.unknowns = union(d.throws, other.throws), union(d.catches, other.catches), union(d.unknowns, other.unknowns)
}

// follow is join for a term that runs next, and so may catch what d throws.
func (d *decoration) follow(next *decoration) {
	if len(next.catches) > 0 {
		d.throws = slices.DeleteFunc(slices.Clone(d.throws), func(e Exception) bool { return slices.Contains(next.catches, e) })
	}
	d.join(next)
}

// lowered is the decoration of down(f): a thrower at most, and pure if
// nothing can escape.
func (d decoration) lowered() decoration {
	d.catches, d.Exceptions = nil, min(d.Exceptions, 1)
	if len(d.throws) == 0 && !d.Open {
		d.Exceptions = 0
	}
	return d
}

func union[T comparable](a, b []T) []T {
	if len(a) < len(b) {
		a, b = b, a
	}
	return Including(a, b...)
}
