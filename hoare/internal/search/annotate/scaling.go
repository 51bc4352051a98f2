package annotate

// This file lends a program the one notion that halving loops need and the
// language lacks: that a number is another times a power of a constant.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
)

const maxScalings = 2

// scalings declares such a function for each constant by which the program
// divides a variable in place.
func scalings(program *lang.Program) (declarations []string) {
	var factors []string
	for _, p := range append(slices.Clone(program.Procs), program.Main) {
		lang.Inspect(p, func(n lang.Node) bool {
			if assign, ok := n.(*lang.Assign); ok {
				for i, target := range assign.Targets {
					if factor := divisorOf(assign.Values[i], target.Var); factor != "" && !slices.Contains(factors, factor) {
						factors = append(factors, factor)
					}
				}
			}
			return true
		})
	}
	for _, factor := range factors[:min(len(factors), maxScalings)] {
		name := "scaledBy" + factor
		for strings.Contains(program.Source.Text, name) {
			name += "'"
		}
		declarations = append(declarations, fmt.Sprintf(
			"function %[1]s(x, base): bool decreases x := x == base || x > 0 && x %% %[2]s == 0 && %[1]s(x / %[2]s, base)", name, factor))
	}
	return declarations
}

// divisorOf returns c if e is v / c for a small constant above 1, and otherwise "".
func divisorOf(e lang.Expr, v *lang.Var) string {
	if division, ok := e.(*lang.Binary); ok && division.Op == lang.Div {
		dividend, isRef := division.X.(*lang.Ref)
		divisor, isLiteral := division.Y.(*lang.IntLit)
		if isRef && isLiteral && dividend.Var == v && divisor.Value.BitLen() > 1 && divisor.Value.BitLen() < 32 {
			return divisor.Value.String()
		}
	}
	return ""
}

// lend gives each annotation the declarations of the lent functions that it is
// the first to use. lent are the last functions of the program.
func lend(annotations []Annotation, lent []*lang.Function, declarations []string) {
	for i, fn := range lent {
		first := slices.IndexFunc(annotations, func(a Annotation) bool {
			return slices.ContainsFunc(a.Clauses(), func(clause string) bool { return strings.Contains(clause, fn.Name+"(") })
		})
		if first >= 0 {
			annotations[first].Functions = append(annotations[first].Functions, declarations[i])
		}
	}
}
