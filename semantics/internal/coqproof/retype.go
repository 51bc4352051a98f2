package coqproof

// This file bridges terms that differ only in the types between their atoms,
// by coq/Retyping.v.

import (
	"slices"

	"github.com/impexc/impexc/semantics/internal/term"
)

// retyped turns a proof of have into one about the sides of want.
func (s *scope) retyped(proof string, have, want term.Equation) string {
	if s.term(have.Left) == s.term(want.Left) && s.term(have.Right) == s.term(want.Right) {
		return proof
	}
	want.Relation = have.Relation
	bridge := func(from, to term.Term) string {
		return apply("retyped", equality(have.Relation), s.image(from, to), s.image(to, from), "_ _")
	}
	return s.establish(s.equation(want), func() string {
		exact := s.establish(s.equation(have), func() string { return byStep(proof) })
		return byStep(apply("transitive", bridge(want.Left, have.Left), apply("transitive", exact, bridge(have.Right, want.Right))))
	})
}

// image proves that t is an image of the term that has void where the types of t and other differ.
func (s *scope) image(t, other term.Term) string {
	from, to := [2]term.Type{t.From(), other.From()}, [2]term.Type{t.To(), other.To()}
	halves := func(both [2]term.Type) string {
		return s.embedding(both[0].Left(), both[1].Left()) + " " + s.embedding(both[0].Right(), both[1].Right())
	}
	var parts []string
	for i, part := range t.Parts() {
		parts = append(parts, s.image(part, other.Part(i)))
	}
	switch t.Kind() {
	case term.Compose:
		slices.Reverse(parts)
		proof := parts[0]
		for _, earlier := range parts[1:] {
			proof = apply("image_compose", proof, earlier)
		}
		return proof
	case term.Pair:
		return apply("image_pair", parts[0], parts[1])
	case term.Copair:
		return apply("image_copair", parts[0], parts[1])
	case term.Loop:
		return apply("image_loop", parts[0], parts[1])
	case term.Down:
		return apply("image_down", parts[0])
	case term.Identity:
		return apply("image_id", s.embedding(from[0], from[1]))
	case term.Forget:
		return apply("image_forget", s.embedding(from[0], from[1]))
	case term.Empty:
		return apply("image_empty", s.embedding(to[0], to[1]))
	case term.First:
		return apply("image_pi1", halves(from))
	case term.Second:
		return apply("image_pi2", halves(from))
	case term.Left:
		return apply("image_inl", halves(to))
	case term.Right:
		return apply("image_inr", halves(to))
	}
	return apply("image_same", s.term(t), s.embedding(from[0], from[1]), s.embedding(to[0], to[1]), "_ _")
}

// embedding is the map into t from what it has in common with other.
func (s *scope) embedding(t, other term.Type) string {
	both := map[term.TypeKind]string{term.ProductType: "in_product", term.SumType: "in_sum"}[t.Kind()]
	switch {
	case both != "" && t.Kind() == other.Kind():
		return apply(both, s.embedding(t.Left(), other.Left()), s.embedding(t.Right(), other.Right()))
	case t == other:
		return apply("kept", s.typ(t))
	}
	return apply("absent", s.typ(t))
}
