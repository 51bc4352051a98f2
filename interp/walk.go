package interp

import "github.com/impexc/impexc/lang"

// inspect visits e and, wherever visit returns true, what is inside it.
func inspect(e lang.Expr, visit func(lang.Expr) bool) {
	if visit(e) {
		for _, child := range children(e) {
			inspect(child, visit)
		}
	}
}

func children(e lang.Expr) []lang.Expr {
	switch e := e.(type) {
	case *lang.ArrayLit:
		return e.Elems
	case *lang.Unary:
		return []lang.Expr{e.X}
	case *lang.Binary:
		return []lang.Expr{e.X, e.Y}
	case *lang.Compare:
		return e.Operands
	case *lang.Congruence:
		return []lang.Expr{e.X, e.Y, e.Modulus}
	case *lang.Power:
		return []lang.Expr{e.X}
	case *lang.Conditional:
		return []lang.Expr{e.Cond, e.Then, e.Else}
	case *lang.Index:
		return []lang.Expr{e.Array, e.At}
	case *lang.Apply:
		return e.Args
	case *lang.ApplyBuiltin:
		return e.Args
	case *lang.Old:
		return []lang.Expr{e.X}
	case *lang.Quantifier:
		if e.Lo != nil {
			return []lang.Expr{e.Lo, e.Hi, e.Body}
		}
		return []lang.Expr{e.Body}
	}
	return nil
}

// blocks returns the sequences of commands directly inside cmd.
func blocks(cmd lang.Cmd) [][]lang.Cmd {
	switch cmd := cmd.(type) {
	case *lang.If:
		all := [][]lang.Cmd{cmd.Else}
		for _, arm := range cmd.Arms {
			all = append(all, arm.Body)
		}
		return all
	case *lang.While:
		return [][]lang.Cmd{cmd.Body}
	case *lang.For:
		return [][]lang.Cmd{cmd.Body}
	case *lang.Try:
		all := [][]lang.Cmd{cmd.Body, cmd.Finally}
		for _, handler := range cmd.Handlers {
			all = append(all, handler.Body)
		}
		return all
	case *lang.Ghost:
		return [][]lang.Cmd{{cmd.Cmd}}
	}
	return nil
}

// targets returns what cmd itself assigns.
func targets(cmd lang.Cmd) []*lang.Target {
	switch cmd := cmd.(type) {
	case *lang.Assign:
		return cmd.Targets
	case *lang.Call:
		return cmd.Targets
	case *lang.Read:
		return []*lang.Target{cmd.Target}
	}
	return nil
}
