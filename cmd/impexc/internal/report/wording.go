package report

import (
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A wording says in plain words what became of one kind of obligation.
type wording struct {
	refuted, unproved string
	// weak is the advice when the annotations say too little.
	weak string
}

const knowsOnlyAnnotations = "After a loop or a call, all that is known of the variables it writes is its invariant or ensures. "

var wordings = map[lang.ObligationKind]wording{
	lang.Assertion: {
		"this assertion can be false",
		"cannot show that this assertion holds",
		knowsOnlyAnnotations + "Add the missing fact to the one before this assertion.",
	},
	lang.Postcondition: {
		"the postcondition can be false at the end",
		"cannot show that the postcondition holds at the end",
		knowsOnlyAnnotations + "Strengthen those until they imply this.",
	},
	lang.ExceptionalPostcondition: {
		"the throws clause can be false when the exception escapes",
		"cannot show that the throws clause holds when the exception escapes",
		"Add the missing fact to the invariant of the loop that throws, or to the throws clause of the procedure that does.",
	},
	lang.InvariantOnEntry: {
		"the invariant can be false when the loop is first reached",
		"cannot show that the invariant holds when the loop is first reached",
		knowsOnlyAnnotations + "Add the missing fact to an earlier or enclosing one.",
	},
	lang.InvariantPreserved: {
		"a round of the loop can make the invariant false",
		"cannot show that a round of the loop keeps the invariant true",
		"A round may start in any state that meets the invariants and the guard, even one that no run reaches. " +
			"Add an invariant that rules out the others, such as a bound on a counter.",
	},
	lang.Precondition: {
		"this call can break the precondition of what it calls",
		"cannot show that this call meets the precondition of what it calls",
		knowsOnlyAnnotations + "Add the missing fact to the one before this call.",
	},
	lang.Termination: {
		"the measure can fail to decrease, or be negative",
		"cannot show that this ends",
		"The measure must get smaller and must not be negative. Add an invariant or a requires that shows both, or choose another measure.",
	},
	lang.WellDefined: {
		"this can be undefined, which an annotation, a function or ghost code must never be",
		"cannot show that this is defined",
		"State before it that the divisor is not zero, or that the index is in range: in an earlier conjunct, an invariant or a requires.",
	},
	lang.NoEscape: {
		"an exception can escape from here, and no throws clause allows it",
		"cannot show that no exception escapes from here",
		"Add an invariant or an ensures that rules the exception out. If it can happen, catch it or allow it with a throws clause.",
	},
}

func wordingOf(kind lang.ObligationKind) wording {
	if w, ok := wordings[kind]; ok {
		return w
	}
	return wording{"this " + string(kind) + " fails", "cannot prove this " + string(kind), knowsOnlyAnnotations}
}

// advice says why something is unproved, and what to do about it.
func advice(reason hoare.Reason, kind lang.ObligationKind) (why, remedy string) {
	switch reason {
	case hoare.WeakAnnotation:
		return "it does not follow from the annotations, though no failing run was found", wordingOf(kind).weak
	case hoare.Timeout:
		return "the prover ran out of time", "Allow more with --timeout, or lead up to this in smaller steps with assert or a lemma."
	case hoare.Termination:
		return "no measure is known to decrease",
			"Write a decreases clause: an integer that is not negative and gets smaller with each round or recursive call."
	case hoare.Depends:
		return "it relies on something that is not proved", "Prove that first."
	case hoare.BadStep:
		return "a step of the proof is rejected", "Check that the step applies its rule once, and that the rule's side conditions hold."
	}
	return "the prover could neither prove nor refute it",
		"Lead up to this in smaller steps with assert. A fact that needs induction needs a lemma."
}
