package semantics

// The search normalises both sides of a goal, and then takes the goal apart. It
// only proposes a chain, which is checked as a written proof is.

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/impexc/impexc/lang"
)

const (
	searchWork  = 150_000 // about the number of atoms looked at
	searchDepth = 60
)

// Search looks for a derivation of c. It returns nil if it finds none within its
// budget, or none that the syntax of theorems can write.
func Search(ctx context.Context, c *Conjecture, earlier []Earlier) *Derivation {
	d, _ := search(ctx, c.Syntax.Name, statementOf(c), libraryOf(earlier))
	return d
}

// search returns an error only if the kernel rejects what it proposes.
func search(ctx context.Context, name string, goal statement, known library) (*Derivation, *StepError) {
	for _, e := range goal.equations() {
		if findAtom(e.Left, lacksSyntax) != nil || findAtom(e.Right, lacksSyntax) != nil {
			return nil, nil
		}
	}
	s := &searcher{
		ctx: ctx, name: name, statement: goal, known: known, work: searchWork,
		ids: map[any]int{}, goals: map[string]*draft{}, normalForms: map[string]chain{},
	}
	for _, way := range []func(Equation) (chain, bool){s.prove, s.byEarlier, s.byUnfolding} {
		if moves, ok := way(goal.claim); ok {
			return s.realise(&draft{claim: goal.claim, moves: moves}, false)
		}
	}
	return nil, nil
}

type searcher struct {
	ctx  context.Context
	name string
	statement
	known       library
	work, depth int
	lemmas      int
	ids         map[any]int
	goals       map[string]*draft // nil for one that failed, or is being tried
	normalForms map[string]chain
}

// A move is a proposed step to a term.
type move struct {
	to       *Term
	relation lang.Relation
	reason
}

// A reason is a name, or a lemma that has none yet.
type reason struct {
	rule     string
	lemma    *draft
	premises []reason
}

type draft struct {
	claim      Equation
	moves      chain
	derivation *Derivation
}

type chain []move

func (c chain) end(start *Term) *Term {
	if len(c) == 0 {
		return start
	}
	return c[len(c)-1].to
}

func (c chain) reversed(start *Term) chain {
	back := make(chain, len(c))
	for i, m := range c {
		back[len(c)-1-i] = move{start, m.relation, m.reason}
		start = m.to
	}
	return back
}

// weakness is the strongest relation that c gives between its ends.
func (c chain) weakness(start *Term) (relation lang.Relation) {
	for _, m := range c {
		relation |= m.relation
	}
	return relation &^ idleWeakness(start, c.end(start))
}

// direct drops each detour that returns to a term.
func (c chain) direct(start *Term) (short chain) {
	for _, m := range c {
		if sameTerm(m.to, start) {
			short = nil
		} else if i := slices.IndexFunc(short, func(seen move) bool { return sameTerm(seen.to, m.to) }); i >= 0 {
			short = short[:i+1]
		} else {
			short = append(short, m)
		}
	}
	return short
}

func (s *searcher) exhausted() bool { return s.work < 0 || s.ctx.Err() != nil }

// key is the same for goals that the kernel does not tell apart.
func (s *searcher) key(relation lang.Relation, terms ...*Term) string {
	key := fmt.Append(nil, relation, terms[0].From, terms[0].To)
	var add func(*Term)
	add = func(t *Term) {
		for _, atom := range atomsOf(t) {
			s.work--
			var which any = [3]any{atom.Name, atom.Location, atom.Exception}
			if atom.Kind == Constant {
				which = atom.Value.String()
			}
			if s.ids[which] == 0 {
				s.ids[which] = len(s.ids) + 1
			}
			key = strconv.AppendInt(append(key, 'A'+byte(atom.Kind)), int64(s.ids[which]), 10)
			for _, part := range atom.Parts {
				add(part)
			}
		}
		key = append(key, ';')
	}
	for _, t := range terms {
		add(t)
	}
	return string(key)
}

// lemma is one draft for each claim, so that it is printed once.
func (s *searcher) lemma(start *Term, moves chain) reason {
	claim := Equation{start, moves.end(start), moves.weakness(start)}
	key := "lemma" + s.key(claim.Relation, claim.Left, claim.Right)
	if s.goals[key] == nil {
		s.goals[key] = &draft{claim: claim, moves: moves}
	}
	return reason{lemma: s.goals[key]}
}

// embed moves a chain for the term in w out to the outermost term, where its
// steps are within relation. It cites a lemma if they cannot all stand there.
func (s *searcher) embed(w window, moves chain, relation lang.Relation) (chain, bool) {
	slack, start := w.slack(relation), w.term()
	var outer chain
	for _, m := range moves {
		if to := w.plug(m.to); to != nil && m.relation&^slack == 0 {
			outer = append(outer, move{to, w.lifted(m.relation), m.reason})
		}
	}
	if len(outer) == len(moves) {
		return outer, true
	}
	to, weakness := w.plug(moves.end(start)), moves.weakness(start)
	if to == nil || weakness&^slack != 0 {
		return nil, false
	}
	return chain{{to, w.lifted(weakness), s.lemma(start, moves)}}, true
}

func (s *searcher) byEarlier(goal Equation) (chain, bool) {
	j := &justifier{statement: s.statement, known: s.known, work: searchWork}
	for _, name := range slices.Sorted(maps.Keys(s.known)) {
		if d := s.known[name].derivation; d == nil || len(d.theorem.restsOn) > 0 {
			continue
		}
		if th, err := j.justify(goal, name, j.oracle(nil)); err == nil {
			return chain{{goal.Right, th.equation.Relation, reason{rule: name}}}, true
		}
	}
	return nil, false
}

// byUnfolding tries one unfolding of each loop in turn.
func (s *searcher) byUnfolding(goal Equation) (chain, bool) {
	return eitherWay(goal, func(goal Equation) (chain, bool) {
		for w := range wholeOf(goal.Left).atoms {
			if s.exhausted() {
				break
			}
			if unfolded := s.rewrite(w, lang.Strong, "unfold"); unfolded != nil {
				if rest, ok := s.prove(Equation{unfolded.end(nil), goal.Right, goal.Relation}); ok {
					return slices.Concat(unfolded, rest).direct(goal.Left), true
				}
			}
		}
		return nil, false
	})
}

func eitherWay(goal Equation, way func(Equation) (chain, bool)) (chain, bool) {
	if moves, ok := way(goal); ok {
		return moves, true
	}
	moves, ok := way(goal.flipped())
	return moves.reversed(goal.Right), ok
}

// realise names and checks a draft, after the lemmas that it needs. It returns
// nil for one that cannot be written, or when time is up.
func (s *searcher) realise(d *draft, auxiliary bool) (*Derivation, *StepError) {
	if d.derivation != nil {
		return d.derivation, nil
	}
	text := script{name: s.name, statement: statement{s.binders, s.givens, d.claim}, auxiliary: auxiliary, start: d.claim.Left}
	usesGivens := false
	for _, m := range d.moves {
		var names []string
		for _, r := range append([]reason{m.reason}, m.premises...) {
			if r.lemma != nil {
				lemma, err := s.realise(r.lemma, true)
				if lemma == nil {
					return nil, err
				}
				r.rule, usesGivens = lemma.name, usesGivens || len(lemma.givens) > 0
			}
			names, usesGivens = append(names, r.rule), usesGivens || r.rule == givenName
		}
		text.steps = append(text.steps, scriptStep{relation: m.relation, term: m.to, rule: names[0], premises: including(nil, names[1:]...)})
	}
	if s.ctx.Err() != nil {
		return nil, nil
	}
	if auxiliary {
		s.narrow(&text, usesGivens)
	}
	checked, err := text.check(s.known)
	if err != nil || !checked.pin(s.known) {
		return nil, err
	}
	if d.derivation = checked; auxiliary {
		s.known.add(checked)
	}
	return checked, nil
}

// narrow gives a lemma a name, and only the givens and binders that it needs.
func (s *searcher) narrow(lemma *script, usesGivens bool) {
	for taken := true; taken; {
		s.lemmas++
		lemma.name = s.name + "_" + strconv.Itoa(s.lemmas)
		_, taken = s.known[lemma.name]
	}
	if !usesGivens {
		lemma.givens = nil
	}
	terms := lemma.terms()
	lemma.binders = without(s.binders, func(b *Term) bool {
		isIt := func(atom *Term) bool { return atom == b }
		return !slices.ContainsFunc(terms, func(e Equation) bool { return findAtom(e.Left, isIt) != nil || findAtom(e.Right, isIt) != nil })
	})
}
