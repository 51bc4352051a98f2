package semantics

// The forms of this file are not primitive: each is built from the
// constructors, and has its meaning and its Hoare rule from them.

import (
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
)

// throw is empty ∘ tag(T).
func throw(e *Exception, to *Type, at lang.Span) *Term {
	t := derived("throw", then(tag(e, at), empty(to)))
	t.Exception = e
	return t
}

// try is down([id | g ∘ untag(T)] ∘ inl ∘ f).
func try(f *Term, e *Exception, g *Term) *Term {
	t := derived("try", down(then(f, left(sum(f.To, voidType)), copair(identity(f.To), then(untag(e), g)))), f, g)
	t.Exception = e
	return t
}

// catching ends f normally where it throws e, if it can.
func catching(f *Term, e *Exception) *Term {
	if !slices.Contains(f.Effects.Throws, e) {
		return f
	}
	return try(f, e, identity(unitType))
}

// dispatch runs f, turns each of exceptions into a case of a sum, runs
// between, and only then takes that case's handler. So no handler catches what
// another throws, and between stands once whatever the way out.
func dispatch(f *Term, exceptions []*Exception, between *Term, handlers []*Term) *Term {
	cases := identity(f.To)
	for i, e := range exceptions {
		outcome := sum(f.To, e.Payload)
		f = try(then(f, left(outcome)), e, right(outcome))
		cases = copair(cases, handlers[i])
	}
	return then(f, keeping(f.To, between), cases)
}

// keeping runs a command and passes its own argument on.
func keeping(t *Type, command *Term) *Term {
	if command.Kind == Identity {
		return identity(t)
	}
	both := pair(identity(t), closed(t, command))
	return then(both, first(both.To))
}

// tryEach is try with any number of handlers.
func tryEach(f *Term, exceptions []*Exception, handlers []*Term) *Term {
	switch len(exceptions) {
	case 0:
		return f
	case 1:
		return try(f, exceptions[0], handlers[0])
	}
	arguments := []*Term{f}
	for i, e := range exceptions {
		handler := derived("catch", handlers[i], handlers[i])
		handler.Exception = e
		arguments = append(arguments, handler)
	}
	return derived("handle", dispatch(f, exceptions, identity(unitType), handlers), arguments...)
}

// finally runs last after f, then raises again whatever f raised.
func finally(f, last *Term) *Term {
	rethrow := make([]*Term, len(f.Effects.Throws))
	for i, e := range f.Effects.Throws {
		rethrow[i] = throw(e, unitType, lang.Span{})
	}
	return derived("finally", dispatch(f, f.Effects.Throws, last, rethrow), f, last)
}

// branch is [yes | no] ∘ test.
func branch(test, yes, no *Term) *Term { return then(test, copair(yes, no)) }

// closed makes a term on unit into one that ignores an argument of type from.
func closed(from *Type, f *Term) *Term {
	if from.Kind == UnitType {
		return f
	}
	return then(forget(from), f)
}

// tuple pairs terms on from, nested to the right.
func tuple(from *Type, parts []*Term) *Term {
	if len(parts) == 0 {
		return closed(from, identity(unitType))
	}
	t := parts[len(parts)-1]
	for _, part := range slices.Backward(parts[:len(parts)-1]) {
		t = pair(part, t)
	}
	return t
}

// components returns the terms that take each part of the n-tuple that whole gives.
func components(whole *Term, n int) []*Term {
	var parts []*Term
	for ; n > 1; n-- {
		parts = append(parts, then(whole, first(whole.To)))
		whole = then(whole, second(whole.To))
	}
	if n == 1 {
		parts = append(parts, whole)
	}
	return parts
}

// storeAll gives each of updates its part of a tuple, left to right.
func storeAll(updates []*Term) *Term {
	if len(updates) == 1 {
		return updates[0]
	}
	rest := storeAll(updates[1:])
	both := product(updates[0].From, rest.From)
	stored := pair(second(both), then(first(both), updates[0]))
	return then(stored, first(stored.To), rest)
}

// updateAll stores a tuple in locations, left to right.
func updateAll(locations []*Location) *Term {
	if len(locations) == 1 {
		return update(locations[0])
	}
	var names []string
	var updates []*Term
	for _, l := range locations {
		names, updates = append(names, l.Name), append(updates, update(l))
	}
	return derived("update("+strings.Join(names, ", ")+")", storeAll(updates))
}
