// Package semantics gives programs their meaning as decorated terms.
//
// A term f: X → Y denotes a map (X + E) × S → (Y + E) × S, where S is the
// states and E the exceptions. Its Effects bound what it does to both; they
// are inferred from the term's shape when it is built, and no run exceeds them.
//
// Translate turns a checked program into terms, Evaluate runs a term in that
// model, and Write prints terms. Evaluate shares nothing with package interp
// but values, so that their agreement is evidence for both.
//
// Translate also types a file's theorems, as Conjectures, and EvaluateTerm runs
// their sides. Check takes a written proof, and Search looks for one. Both give a
// Derivation, whose Theorem only the rule kernel can make; Theorem.Proves says
// whether that settles a conjecture.
//
// Terms are immutable: do not change their fields.
package semantics
