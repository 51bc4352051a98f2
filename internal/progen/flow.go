package progen

import (
	"slices"
	"strings"
)

// facts are Boolean expressions that are all true and well defined at a point.
type facts []string

// unreachable is the fact of a point that no run gets to.
const unreachable = "false"

// The input position and the output count as variables, with the names of the
// built-in functions that read them.
const (
	inputPosition = "consumed"
	output        = "outputs"
)

func (f facts) without(names ...string) facts {
	return filter(f, func(fact string) bool { return !mentions(fact, names...) })
}

// An exit is a place where control leaves abruptly.
type exit struct {
	kind  string // an exception's name, or one of the constants below
	facts facts
}

const (
	returnExit = "return"
	breakExit  = "break"
)

// A flow is what is known at the current point of a body: a forward analysis
// that runs as the body is written.
type flow struct {
	facts   facts
	stale   []string // in scope here, but true only earlier or on another path
	written []string // a log of the variables assigned so far
	exits   []exit   // those not yet caught
	private []string // variables that the contract cannot mention
}

// enter starts a body.
func (g *generator) enter(s scope) {
	g.flow = flow{}
	for _, v := range s.vars {
		if !v.readOnly && !v.local && g.chance(50) {
			g.learn(binary(v.name, "==", apply("old", v.name)))
		}
	}
	if !g.NoIO && g.chance(30) {
		g.learn(pick(g, "consumed() == old(consumed())", "outputs() == old(outputs())"))
	}
}

func (f *flow) learn(more ...string) { f.facts = slices.Concat(f.facts, more) }

func (f *flow) write(names ...string) {
	f.written = append(f.written, names...)
	f.resume(f.facts.without(names...))
}

// resume moves to a point where known holds.
func (f *flow) resume(known facts) {
	for _, fact := range f.facts {
		if fact != unreachable && !slices.Contains(known, fact) {
			f.stale = append(f.stale, fact)
		}
	}
	f.facts = known
}

// mayLeave records that control may leave here, with the extra facts.
func (f *flow) mayLeave(kind string, extra ...string) {
	f.exits = append(f.exits, exit{kind, slices.Concat(f.facts, extra)})
}

func (f *flow) leave(kind string, extra ...string) {
	f.mayLeave(kind, extra...)
	f.resume(facts{unreachable})
}

// A mark is an earlier point of the body.
type mark struct {
	facts          facts
	written, exits int
}

func (f *flow) mark() mark { return mark{f.facts, len(f.written), len(f.exits)} }

// preserved returns the facts of m that nothing since has touched.
func (f *flow) preserved(m mark) facts { return m.facts.without(f.written[m.written:]...) }

// catch removes the exits of a kind since m and returns what holds at each.
func (f *flow) catch(m mark, kind string) (caught []facts) {
	kept := f.exits[:m.exits]
	for _, e := range f.exits[m.exits:] {
		if e.kind == kind {
			caught = append(caught, e.facts)
		} else {
			kept = append(kept, e)
		}
	}
	f.exits = kept
	return caught
}

// hide drops all knowledge of names, as a scope that binds them starts or ends.
// That includes the exits since m, which leave the scope.
func (f *flow) hide(m mark, names ...string) {
	f.facts = f.facts.without(names...)
	f.stale = facts(f.stale).without(names...)
	forget(f.exits[m.exits:], names)
}

func forget(exits []exit, names []string) {
	for i := range exits {
		exits[i].facts = exits[i].facts.without(names...)
	}
}

// join returns facts that hold after any of the paths: the common ones, and a
// disjunction of others.
func (g *generator) join(paths []facts) facts {
	paths = filter(paths, func(path facts) bool { return !slices.Contains(path, unreachable) })
	if len(paths) == 0 {
		return facts{unreachable}
	}
	common := paths[0]
	for _, path := range paths[1:] {
		common = filter(common, func(fact string) bool { return slices.Contains(path, fact) })
	}
	const maxCases, maxLength = 3, 100
	var cases []string
	for _, path := range paths {
		// Each case is evaluated on the other paths too, so it must be total.
		own := filter(path, func(fact string) bool {
			return len(fact) < maxLength && !slices.Contains(common, fact) && !failing.MatchString(fact)
		})
		if len(own) == 0 || len(paths) > maxCases {
			return common
		}
		cases = append(cases, group(g.recent(own)))
	}
	return slices.Concat(common, facts{strings.Join(cases, " || ")})
}

// recent picks a fact, the later ones more often.
func (g *generator) recent(from []string) string {
	return from[max(g.rng.IntN(len(from)), g.rng.IntN(len(from)))]
}
