package lang

import "slices"

// A callGraph is the procedures in an order that has callees before their
// callers, except within a cycle, and who calls each.
type callGraph struct {
	order   []*Proc
	callers map[*Proc][]*Proc
}

// checkCalls fills in Cycle and Called, and refuses non-determinism that an
// equiv or a theorem can reach.
func checkCalls(report *reporter, program *Program) callGraph {
	applied := map[*Function][]*Function{}
	for _, f := range program.Functions {
		each(f, func(e *Apply) { applied[f] = append(applied[f], e.Function) })
	}
	findCycles(program.Functions, applied, func(f *Function, cycle int) { f.Cycle = cycle })

	graph := callGraph{callers: map[*Proc][]*Proc{}}
	callees := map[*Proc][]*Proc{}
	choices, hasClaims := map[*Proc]*Choice{}, len(program.Equivs)+len(program.Theorems) > 0
	for _, p := range program.Procs {
		eachCmd(p, func(c *Call) {
			callees[p] = append(callees[p], c.Proc)
			graph.callers[c.Proc] = append(graph.callers[c.Proc], p)
			c.Proc.Called = c.Proc.Called || c.Proc != p
		})
		if hasClaims {
			each(p, func(c *Choice) { choices[p] = c })
		}
	}
	findCycles(program.Procs, callees, func(p *Proc, cycle int) {
		p.Cycle = cycle
		graph.order = append(graph.order, p)
	})
	spread(program.Procs, graph.callers, choices)

	eachCmd(program.Main, func(c *Call) { c.Proc.Called = true })
	for _, decl := range program.Decls {
		switch decl.(type) {
		case *Equiv, *Theorem:
			checkDeterministic(report, decl, choices)
		}
	}
	return graph
}

func checkDeterministic(report *reporter, claim Decl, choices map[*Proc]*Choice) {
	const rule = "an `equiv` or a theorem compares deterministic commands"
	each(claim, func(c *Choice) {
		report.errorf(codeNondeterminism, c, "%s, so it cannot use the choice `*`", rule)
	})
	each(claim, func(c *Call) {
		c.Proc.Called = true
		if choice := choices[c.Proc]; choice != nil {
			report.errorf(codeNondeterminism, c, "%s, but %s leads to the choice `*` on line %d", rule, quoted(c.Proc.Name), report.line(choice))
		}
	})
}

// each calls visit on every node of type N under root.
func each[N Node](root Node, visit func(N)) {
	Inspect(root, func(n Node) bool {
		if match, ok := n.(N); ok {
			visit(match)
		}
		return true
	})
}

// eachCmd is each for a type of command. It spares the expressions.
func eachCmd[C Cmd](root Node, visit func(C)) {
	Inspect(root, func(n Node) bool {
		if match, ok := n.(C); ok {
			visit(match)
		}
		_, isExpr := n.(Expr)
		return !isExpr
	})
}

// spread gives each caller the cause of a callee, unless it has its own.
func spread[N comparable, Cause any](nodes []N, callers map[N][]N, causes map[N]*Cause) {
	for work := slices.Clone(nodes); len(work) > 0; work = work[1:] {
		cause := causes[work[0]]
		for _, caller := range callers[work[0]] {
			if cause != nil && causes[caller] == nil {
				causes[caller] = cause
				work = append(work, caller)
			}
		}
	}
}

// findCycles is Tarjan's algorithm for strongly connected components. It calls
// found on each node, callees first, with the number of its cycle or zero.
func findCycles[N comparable](nodes []N, callees map[N][]N, found func(n N, cycle int)) {
	var (
		stack  []N
		places = make(map[N]int, len(nodes)) // on the stack; past any such place once the node is done
		cycles int
		visit  func(n N) int
	)
	visit = func(n N) int {
		if place, seen := places[n]; seen {
			return place
		}
		place := len(stack)
		places[n], stack = place, append(stack, n)
		lowest := len(nodes)
		for _, callee := range callees[n] {
			lowest = min(lowest, visit(callee))
		}
		if lowest < place {
			return lowest
		}
		cycle := 0
		if lowest == place {
			cycles++
			cycle = cycles
		}
		for _, member := range slices.Backward(stack[place:]) {
			places[member] = len(nodes)
			found(member, cycle)
		}
		stack = stack[:place]
		return len(nodes)
	}
	for _, n := range nodes {
		visit(n)
	}
}
