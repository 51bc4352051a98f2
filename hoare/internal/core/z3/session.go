package z3

import (
	"context"
	"fmt"
	"math"
	"strings"
)

// A Status is the outcome of a check. Its zero value is Unknown.
type Status int

// The outcomes of a check.
const (
	Unknown Status = iota
	Sat
	Unsat
)

func (s Status) String() string { return [...]string{"unknown", "sat", "unsat"}[s] }

// Limits describes one check. Nothing in it carries over to the next.
type Limits struct {
	// Resources bounds the work, in Z3's machine-independent rlimit units; zero
	// is no bound. Non-linear arithmetic can run long without using any, so it
	// does not replace a deadline.
	Resources int
	// Seed seeds Z3's heuristics.
	Seed int
	// Assuming lists Boolean constants, or their negations, taken to be true.
	Assuming []string
	// Tactic, if set, replaces the default solver. It excludes Assuming.
	Tactic string
}

// A Session is a Z3 process on loan from a Pool, for one goroutine. After one
// call fails, all later ones fail with the same error.
type Session struct {
	ctx        context.Context
	process    *process
	unsent     strings.Builder
	scopes     int // opened by Push and not yet closed
	setOptions bool
	err        error
}

func begin(ctx context.Context, p *process, want mode) *Session {
	s := &Session{ctx: ctx, process: p}
	if p.mode == oneShot || p.mode == incremental && want == oneShot {
		s.unsent.WriteString("(reset)" + disableCores)
	}
	if want == incremental {
		if p.mode != incremental {
			s.unsent.WriteString(enableCores)
		}
		s.unsent.WriteString("(push 1)\n")
	}
	p.mode = want
	return s
}

// finish ends the loan and reports whether the process can serve another.
func (s *Session) finish() (reusable bool) {
	defer func() { s.err = ErrClosed }()
	if s.err != nil || s.setOptions { // options outlive both pop and reset
		return false
	}
	if s.process.mode == oneShot {
		return true
	}
	// An assertion left behind could make the next borrower's goal look valid.
	fmt.Fprintf(&s.unsent, "(pop %d)", s.scopes+1)
	levels, err := s.info(":assertion-stack-levels")
	return err == nil && levels == "0"
}

// Send queues whole commands that print nothing, such as declarations and
// assertions. If Z3 rejects one, the next call that returns an error fails.
// Use Push and Pop for scopes. A set-option is allowed, but costs a restart
// of the process after the loan.
func (s *Session) Send(text string) {
	s.setOptions = s.setOptions || strings.Contains(text, "set-option")
	s.unsent.WriteString(text)
	s.unsent.WriteByte('\n')
}

// Push opens a scope of declarations and assertions.
func (s *Session) Push() {
	s.scopes++
	s.Send("(push 1)")
}

// Pop closes the scope of the latest Push.
func (s *Session) Pop() {
	if s.scopes == 0 {
		_ = s.fail(fmt.Errorf("%w: Pop without Push", ErrFailed))
		return
	}
	s.scopes--
	s.Send("(pop 1)")
}

// Check decides whether the assertions are satisfiable. It takes one round trip.
func (s *Session) Check(limits Limits) (Status, error) {
	command := "(check-sat)"
	switch {
	case limits.Tactic != "" && len(limits.Assuming) > 0:
		return Unknown, s.fail(fmt.Errorf("%w: a check cannot have both a tactic and assumptions", ErrFailed))
	case limits.Tactic != "":
		command = "(check-sat-using " + limits.Tactic + ")"
	case len(limits.Assuming) > 0:
		command = "(check-sat-assuming (" + strings.Join(limits.Assuming, " ") + "))"
	}
	if limits.Resources > 0 {
		// A limit in force at a push would bound that whole scope, and make
		// later commands fail once it is used up. So it is lifted at once.
		resources := min(limits.Resources, math.MaxInt32)
		command = fmt.Sprintf("(set-option :rlimit %d)%s(set-option :rlimit 0)", resources, command)
	}
	if seed := uint32(limits.Seed); s.err == nil && seed != s.process.seed {
		s.process.seed = seed
		for _, option := range []string{"smt.random_seed", "sat.random_seed", "nlsat.seed"} {
			fmt.Fprintf(&s.unsent, "(set-option :%s %d)", option, seed)
		}
	}
	reply, err := s.ask(command)
	if err != nil {
		return Unknown, err
	}
	switch reply.Atom {
	case "sat":
		return Sat, nil
	case "unsat":
		return Unsat, nil
	case "unknown":
		return Unknown, nil
	}
	return Unknown, s.fail(unexpected(reply))
}

// Values returns the value of each expression in the model of a Sat check.
func (s *Session) Values(exprs []string) ([]Sexp, error) {
	if len(exprs) == 0 {
		return nil, s.err
	}
	pairs, err := s.askList("(get-value (" + strings.Join(exprs, " ") + "))")
	if err != nil {
		return nil, err
	}
	var values []Sexp
	for _, pair := range pairs {
		if len(pair.List) == 2 {
			values = append(values, pair.List[1])
		}
	}
	if len(pairs) != len(exprs) || len(values) != len(exprs) {
		return nil, s.fail(unexpected(Sexp{List: pairs}))
	}
	return values, nil
}

// UnsatCore returns the assumptions and the names of assertions that an Unsat
// check needed, as Z3 writes them.
func (s *Session) UnsatCore() ([]string, error) {
	core, err := s.askList("(get-unsat-core)")
	var names []string
	for _, name := range core {
		names = append(names, name.String())
	}
	return names, err
}

// Model returns the entries of the model of a Sat check, each usually of the
// form (define-fun name (parameters) sort body).
func (s *Session) Model() ([]Sexp, error) {
	entries, err := s.askList("(get-model)")
	if len(entries) > 0 && entries[0].Atom == "model" { // as in early 4.8 versions
		entries = entries[1:]
	}
	return entries, err
}

func (s *Session) info(keyword string) (string, error) {
	pair, err := s.askList("(get-info " + keyword + ")")
	if err != nil {
		return "", err
	}
	if len(pair) != 2 || pair[0].Atom != keyword {
		return "", s.fail(unexpected(Sexp{List: pair}))
	}
	return pair[1].Text(), nil
}

func (s *Session) askList(command string) ([]Sexp, error) {
	reply, err := s.ask(command)
	if err == nil && !reply.IsList() {
		return nil, s.fail(unexpected(reply))
	}
	return reply.List, err
}

// ask sends the queued commands and then command, and returns its reply.
func (s *Session) ask(command string) (Sexp, error) {
	if s.err != nil {
		return Sexp{}, s.err
	}
	s.unsent.WriteString(command + "\n")
	text := s.unsent.String()
	s.unsent.Reset()
	if !complete(text) {
		return Sexp{}, s.fail(fmt.Errorf("%w: unbalanced parentheses or quotes in a command", ErrFailed))
	}
	reply, err := s.process.exchange(s.ctx, text)
	return reply, s.fail(err)
}

// fail records err, unless there is an earlier error, and returns the first.
func (s *Session) fail(err error) error {
	if s.err == nil {
		s.err = err
	}
	return s.err
}
