package interp

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// hint suggests what a name that is not among the known ones may have meant.
func hint(name string, known []string) string {
	const listed = 8
	best, least := "", min(2, utf8.RuneCountInString(name)/3)+1
	for _, candidate := range known {
		if d := editDistance([]rune(strings.ToLower(name)), []rune(strings.ToLower(candidate))); d < least {
			best, least = candidate, d
		}
	}
	switch {
	case best != "":
		return fmt.Sprintf("; did you mean %s?", best)
	case len(known) > 0 && len(known) <= listed:
		return "; it has " + strings.Join(known, ", ")
	}
	return ""
}

func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
