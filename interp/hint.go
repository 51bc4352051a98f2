package interp

import (
	"slices"
	"strings"
)

// hint says what a name that is not among the known ones may have meant.
func hint(name string, known []string) string {
	const listed = 8
	for _, similar := range []func(a, b string) bool{strings.EqualFold, oneSlipApart} {
		if i := slices.IndexFunc(known, func(k string) bool { return similar(name, k) }); i >= 0 {
			return "; did you mean " + known[i] + "?"
		}
	}
	if len(known) > 0 && len(known) <= listed {
		return "; it has " + strings.Join(known, ", ")
	}
	return ""
}

// oneSlipApart reports whether two names of some length differ by one letter,
// or by the order of two.
func oneSlipApart(typed, known string) bool {
	a, b := []rune(typed), []rune(known)
	if max(len(a), len(b)) < 3 {
		return false
	}
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
