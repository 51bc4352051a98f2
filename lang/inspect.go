package lang

// Inspect calls visit on n and, unless that returns false, on each of n's
// parts in turn, depth first.
//
// The parts of a declaration are its clauses, terms and commands. Besides
// each Cmd and Expr, visit sees each *Target, *Arm, *Handler, *Measure,
// *ThrowsClause, *Equation, *Proof, *ProofStep and *TermSyntax. It is not led
// into a variable, an exception or a callee.
func Inspect(n Node, visit func(Node) bool) {
	if !visit(n) {
		return
	}
	switch n := n.(type) {
	case Expr:
		inspectExpr(n, visit)
	case Cmd:
		inspectCmd(n, visit)
	case *Target:
		inspectAll(visit, n.Indices...)
	case *Arm:
		Inspect(n.Cond, visit)
		inspectAll(visit, n.Body...)
	case *Handler:
		inspectAll(visit, n.Body...)
	case *Measure:
		inspectAll(visit, n.Parts...)
	case *ThrowsClause:
		inspectAll(visit, n.Cond)
	default:
		inspectDecl(n, visit)
	}
}

// inspectAll skips nil, which stands for a part that was left out.
func inspectAll[N interface {
	Node
	comparable
}](visit func(Node) bool, nodes ...N) {
	var absent N
	for _, n := range nodes {
		if n != absent {
			Inspect(n, visit)
		}
	}
}

func inspectExpr(e Expr, visit func(Node) bool) {
	switch e := e.(type) {
	case *ArrayLit:
		inspectAll(visit, e.Elems...)
	case *Unary:
		Inspect(e.X, visit)
	case *Binary:
		Inspect(e.X, visit)
		Inspect(e.Y, visit)
	case *Compare:
		inspectAll(visit, e.Operands...)
	case *Congruence:
		inspectAll(visit, e.X, e.Y, e.Modulus)
	case *Power:
		Inspect(e.X, visit)
	case *Conditional:
		inspectAll(visit, e.Cond, e.Then, e.Else)
	case *Index:
		inspectAll(visit, e.Array, e.At)
	case *Apply:
		inspectAll(visit, e.Args...)
	case *ApplyBuiltin:
		inspectAll(visit, e.Args...)
	case *Old:
		Inspect(e.X, visit)
	case *Quantifier:
		inspectAll(visit, e.Lo, e.Hi, e.Body)
	}
}

func inspectCmd(c Cmd, visit func(Node) bool) {
	switch c := c.(type) {
	case *Assign:
		inspectAll(visit, c.Targets...)
		inspectAll(visit, c.Values...)
	case *Call:
		inspectAll(visit, c.Targets...)
		inspectAll(visit, c.Args...)
	case *If:
		inspectAll(visit, c.Arms...)
		inspectAll(visit, c.Else...)
	case *While:
		Inspect(c.Cond, visit)
		inspectAll(visit, c.Invariants...)
		inspectAll(visit, c.Decreases)
		inspectAll(visit, c.Body...)
	case *For:
		inspectAll(visit, c.Lo, c.Hi)
		inspectAll(visit, c.Invariants...)
		inspectAll(visit, c.Body...)
	case *Throw:
		inspectAll(visit, c.Args...)
	case *Try:
		inspectAll(visit, c.Body...)
		inspectAll(visit, c.Handlers...)
		inspectAll(visit, c.Finally...)
	case *Assert:
		Inspect(c.Cond, visit)
	case *Assume:
		Inspect(c.Cond, visit)
	case *Read:
		Inspect(c.Target, visit)
	case *Print:
		inspectAll(visit, c.Args...)
	case *Ghost:
		Inspect(c.Cmd, visit)
	}
}

func inspectDecl(n Node, visit func(Node) bool) {
	switch n := n.(type) {
	case *Function:
		inspectAll(visit, n.Requires...)
		inspectAll(visit, n.Decreases)
		Inspect(n.Body, visit)
	case *Proc:
		inspectAll(visit, n.Requires...)
		inspectAll(visit, n.Ensures...)
		inspectAll(visit, n.Throws...)
		inspectAll(visit, n.Decreases)
		inspectAll(visit, n.Body...)
	case *Equiv:
		inspectAll(visit, n.Requires...)
		inspectAll(visit, n.Left...)
		inspectAll(visit, n.Right...)
	case *Theorem:
		inspectAll(visit, n.Givens...)
		Inspect(n.Claim, visit)
		inspectAll(visit, n.Proof)
	case *Equation:
		inspectAll(visit, n.Left, n.Right)
	case *Proof:
		Inspect(n.First, visit)
		inspectAll(visit, n.Steps...)
	case *ProofStep:
		Inspect(n.Term, visit)
	case *TermSyntax:
		inspectAll(visit, n.Parts...)
		inspectAll(visit, n.Constant)
		inspectAll(visit, n.Block...)
	}
}
