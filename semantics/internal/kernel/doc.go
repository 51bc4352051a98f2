// Package kernel holds the rules of the decorated logic, which docs/rules.md
// states. Only they make a Theorem, so a derivation is sound if they are,
// whatever proposed its steps.
//
// A [Theorem] comes from
//
//	Reflexive(f)             f === f
//	Assume(e)                e, under the hypothesis e
//	th.Symmetric()           g R f, from f R g
//	th.Transitive(next)      f R h, from f R g and g R h
//	th.As(relation)          a weaker equality, or a stronger that is no different here
//	th.Substituted(h)        f ∘ h R g ∘ h
//	th.Replaced(h)           h ∘ f R h ∘ g
//	th.Congruent(atom, i)    f and g as a part of a pair, copair, down or loop
//	rule.Derive(l, r, …)     l R r, by a named Rule
//	law.Instance(s, …)       the claim of a Law, under a substitution
//
// and a [Law] from
//
//	th.Generalised(s)        the statement s, if th proves it
//	Trust(name, s)           s, on the word of the model
//
// A theorem records all that it takes for granted: its hypotheses, the unknown
// terms that must exist, and the statements taken on trust. [Theorem.Proves]
// holds these against a statement, and so has the last word on a proof.
//
// The zero Theorem, Law and Rule state nothing, and every rule refuses them.
package kernel
