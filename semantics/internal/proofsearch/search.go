// Package proofsearch looks for a proof of an equation. It normalises both sides,
// and then takes the goal apart.
//
// It is not trusted. It only proposes a chain, which package proofcheck checks as
// it does a written proof.
package proofsearch

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/proofcheck"
	"github.com/impexc/impexc/semantics/internal/term"
	"github.com/impexc/impexc/semantics/internal/window"
)

const (
	searchWork  = 150_000 // about the number of atoms looked at
	searchDepth = 60
)

// Syntax is what the search needs of the printer and the parser.
type Syntax interface {
	// Spell writes a term. Of two of one size, the search prefers the first in this order.
	Spell(t term.Term) string
	// Pin sets the Pins with which the text of d checks again, and reports whether any do.
	Pin(d *proofcheck.Derivation, known proofcheck.Library) bool
}

// Search returns nil if it finds no derivation within its budget, or none that can
// be written. It adds its lemmas to known. A Rejection is a fault of the search.
func Search(ctx context.Context, name string, goal kernel.Statement, known proofcheck.Library, syntax Syntax) (*proofcheck.Derivation, *proofcheck.Rejection) {
	for _, side := range term.Sides(goal.Equations()...) {
		if _, found := side.Find(lacksSyntax); found {
			return nil, nil
		}
	}
	s := &searcher{
		ctx: ctx, name: name, Statement: goal, known: known, syntax: syntax, work: searchWork,
		ids: map[any]int{}, goals: map[string]*draft{}, normalForms: map[string]chain{},
	}
	for _, way := range []func(term.Equation) (chain, bool){s.prove, s.byEarlier, s.byUnfolding} {
		if moves, ok := way(goal.Claim); ok {
			return s.realise(&draft{claim: goal.Claim, moves: moves}, false)
		}
	}
	return nil, nil
}

// lacksSyntax reports whether a theorem can have this atom only inside a block.
func lacksSyntax(atom term.Term) bool {
	return atom.Effects().MayFail || atom.Kind() == term.Attempt || atom.Kind() == term.Opaque
}

type searcher struct {
	ctx  context.Context
	name string
	kernel.Statement
	known       proofcheck.Library
	syntax      Syntax
	work, depth int
	lemmas      int
	ids         map[any]int
	goals       map[string]*draft // nil for one that failed, or is being tried
	normalForms map[string]chain
}

// A move is a proposed step to a term.
type move struct {
	to       term.Term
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
	claim      term.Equation
	moves      chain
	derivation *proofcheck.Derivation
}

type chain []move

func (c chain) end(start term.Term) term.Term {
	if len(c) == 0 {
		return start
	}
	return c[len(c)-1].to
}

func (c chain) reversed(start term.Term) chain {
	back := make(chain, len(c))
	for i, m := range c {
		back[len(c)-1-i] = move{start, m.relation, m.reason}
		start = m.to
	}
	return back
}

// weakness is the strongest relation that c gives between its ends.
func (c chain) weakness(start term.Term) (relation lang.Relation) {
	for _, m := range c {
		relation |= m.relation
	}
	return relation &^ kernel.IdleWeakness(start, c.end(start))
}

// direct drops each detour that returns to a term.
func (c chain) direct(start term.Term) (short chain) {
	for _, m := range c {
		if term.Same(m.to, start) {
			short = nil
		} else if i := slices.IndexFunc(short, func(seen move) bool { return term.Same(seen.to, m.to) }); i >= 0 {
			short = short[:i+1]
		} else {
			short = append(short, m)
		}
	}
	return short
}

// stating is a claim under the binders and givens of the theorem at hand.
func (s *searcher) stating(claim term.Equation) kernel.Statement {
	return kernel.Statement{Binders: s.Binders, Givens: s.Givens, Claim: claim}
}

func (s *searcher) exhausted() bool { return s.work < 0 || s.ctx.Err() != nil }

// key is the same for goals that the kernel does not tell apart.
func (s *searcher) key(relation lang.Relation, terms ...term.Term) string {
	key := []byte{byte(relation)}
	number := func(mark byte, which any) {
		if s.ids[which] == 0 {
			s.ids[which] = len(s.ids) + 1
		}
		key = strconv.AppendInt(append(key, mark), int64(s.ids[which]), 10)
	}
	number(':', [2]term.Type{terms[0].From(), terms[0].To()})
	var add func(term.Term)
	add = func(t term.Term) {
		for _, atom := range t.Atoms() {
			s.work--
			switch mark := 'A' + byte(atom.Kind()); {
			case atom.Kind() == term.Constant:
				number(mark, atom.Value().String())
			case atom.IsPrimitive():
				number(mark, atom.Name())
			default:
				number(mark, [2]any{atom.Location(), atom.Exception()})
			}
			for _, part := range atom.Parts() {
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
func (s *searcher) lemma(start term.Term, moves chain) reason {
	claim := term.Equation{Left: start, Right: moves.end(start), Relation: moves.weakness(start)}
	key := "lemma" + s.key(claim.Relation, claim.Left, claim.Right)
	if s.goals[key] == nil {
		s.goals[key] = &draft{claim: claim, moves: moves}
	}
	return reason{lemma: s.goals[key]}
}

// embed moves a chain for the term in w out to the outermost term, where its
// steps are within relation. It cites a lemma if they cannot all stand there.
func (s *searcher) embed(w window.Window, moves chain, relation lang.Relation) (chain, bool) {
	slack, start := w.Slack(relation), w.Term()
	var outer chain
	for _, m := range moves {
		if to := w.Plug(m.to); !to.IsZero() && m.relation&^slack == 0 {
			outer = append(outer, move{to, w.Lifted(m.relation), m.reason})
		}
	}
	if len(outer) == len(moves) {
		return outer, true
	}
	to, weakness := w.Plug(moves.end(start)), moves.weakness(start)
	if to.IsZero() || weakness&^slack != 0 {
		return nil, false
	}
	return chain{{to, w.Lifted(weakness), s.lemma(start, moves)}}, true
}

func (s *searcher) byEarlier(goal term.Equation) (chain, bool) {
	work := searchWork
	for _, name := range slices.Sorted(maps.Keys(s.known)) {
		if d := s.known.Derivation(name); d == nil || len(d.Theorem.RestsOn()) > 0 {
			continue
		}
		if relation, ok := s.known.ByTheorem(name, s.stating(goal), &work); ok {
			return chain{{goal.Right, relation, reason{rule: name}}}, true
		}
	}
	return nil, false
}

// byUnfolding tries one unfolding of each loop in turn.
func (s *searcher) byUnfolding(goal term.Equation) (chain, bool) {
	return eitherWay(goal, func(goal term.Equation) (chain, bool) {
		for w := range window.Whole(goal.Left).Atoms {
			if s.exhausted() {
				break
			}
			if unfolded := s.rewrite(w, lang.Strong, "unfold"); unfolded != nil {
				if rest, ok := s.prove(term.Equation{Left: unfolded.end(term.Term{}), Right: goal.Right, Relation: goal.Relation}); ok {
					return slices.Concat(unfolded, rest).direct(goal.Left), true
				}
			}
		}
		return nil, false
	})
}

func eitherWay(goal term.Equation, way func(term.Equation) (chain, bool)) (chain, bool) {
	if moves, ok := way(goal); ok {
		return moves, true
	}
	moves, ok := way(goal.Flipped())
	return moves.reversed(goal.Right), ok
}

// realise names and checks a draft, after the lemmas that it needs. It returns
// nil for one that cannot be written, or when time is up.
func (s *searcher) realise(d *draft, auxiliary bool) (*proofcheck.Derivation, *proofcheck.Rejection) {
	if d.derivation != nil {
		return d.derivation, nil
	}
	text := proofcheck.Script{Name: s.name, Statement: s.stating(d.claim), Auxiliary: auxiliary, Start: d.claim.Left}
	usesGivens := false
	for _, m := range d.moves {
		var names []string
		for _, r := range append([]reason{m.reason}, m.premises...) {
			if r.lemma != nil {
				lemma, err := s.realise(r.lemma, true)
				if lemma == nil {
					return nil, err
				}
				r.rule, usesGivens = lemma.Name, usesGivens || len(lemma.Givens) > 0
			}
			names, usesGivens = append(names, r.rule), usesGivens || r.rule == proofcheck.Given
		}
		text.Steps = append(text.Steps, proofcheck.Step{Relation: m.relation, Term: m.to, Rule: names[0], Premises: term.Including(nil, names[1:]...)})
	}
	if s.ctx.Err() != nil {
		return nil, nil
	}
	if auxiliary {
		s.narrow(&text, usesGivens)
	}
	checked, err := text.Check(s.known)
	if err != nil || !s.syntax.Pin(checked, s.known) {
		return nil, err
	}
	if d.derivation = checked; auxiliary {
		s.known.Add(checked)
	}
	return checked, nil
}

// narrow gives a lemma a name, and only the givens and binders that it needs.
func (s *searcher) narrow(lemma *proofcheck.Script, usesGivens bool) {
	for taken := true; taken; {
		s.lemmas++
		lemma.Name = s.name + "_" + strconv.Itoa(s.lemmas)
		_, taken = s.known[lemma.Name]
	}
	if !usesGivens {
		lemma.Givens = nil
	}
	var used []term.Term
	for _, t := range lemma.Terms() {
		used = term.Including(used, t.Unknowns()...)
	}
	lemma.Binders = slices.DeleteFunc(slices.Clone(s.Binders), func(b term.Term) bool { return !slices.Contains(used, b) })
}
