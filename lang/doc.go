// Package lang reads IMP_EXC files and checks them.
//
// [Parse] gives either a [Program] or [Errors]. In a Program every name is
// resolved and every expression has a type. Read-only names are not assigned,
// functions depend on their arguments alone, what an equiv or a theorem
// compares is deterministic, and erasing the annotations and the ghost code,
// provided that it ends, does not change what the rest computes. The terms of a
// theorem are left for package semantics to type.
//
// The Code of an error is one of:
//
//	encoding        the file is not text
//	limit           it is too large or too deeply nested
//	syntax          it does not fit the grammar
//	name            a name is unknown, declared twice, out of reach or read-only
//	type            types, or numbers of values, do not agree
//	ghost           ghost code and other code are not kept apart
//	nondeterminism  an equiv or a theorem can reach a choice
//
// That of a warning is comment-as-division, misspelt, notation, unreachable or
// unmentioned.
//
// Expressions are at most 100,000 levels high and blocks 1,000, so a recursive
// pass over the tree needs no guard of its own.
package lang
