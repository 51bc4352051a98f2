package prover

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/impexc/impexc/internal/core/formula"
)

// generationWeight bounds a Memory. It holds two generations, and so about 100 MB at most.
const generationWeight = 100_000

// A Memory holds recent results by the digest of their whole problem. The zero
// value is ready, and goroutines may share it.
type Memory struct {
	mu         sync.Mutex
	young, old map[question]answer
	weight     int // of young
}

type question struct {
	hypotheses, goal formula.Digest // no goal for Satisfy
	seed             int
	effort           Effort
}

type answer struct {
	Result
	allowed time.Duration
}

// serves reports whether asking again, with that timeout, is of no use.
func (a answer) serves(timeout time.Duration) bool {
	return a.Status == Valid || a.Status == Invalid || a.allowed == 0 || timeout != 0 && timeout <= a.allowed
}

type memoryKey struct{}

type attached struct {
	*Memory
	anew func()
}

// Attach returns a context under which Decide and Satisfy use m, however deep
// in a search they are called. They call anew, unless it is nil, whenever m has
// no answer. A nil Memory attaches nothing.
func (m *Memory) Attach(ctx context.Context, anew func()) context.Context {
	if m == nil {
		return ctx
	}
	return context.WithValue(ctx, memoryKey{}, attached{m, anew})
}

// remembering returns what solve gives, or gave before for the same problem.
func remembering(ctx context.Context, facts *Facts, goal *formula.Term, options Options, solve func() (Result, error)) (Result, error) {
	m, ok := ctx.Value(memoryKey{}).(attached)
	if !ok {
		return solve()
	}
	q := question{hypotheses: facts.digest(), seed: options.Seed, effort: options.Effort}
	if goal != nil {
		q.goal = facts.digester.Sum(goal)
	}
	if a, ok := m.recall(q); ok && a.serves(options.Timeout) {
		return a.clone(), ctx.Err()
	}
	result, err := solve()
	if err == nil {
		m.keep(q, answer{result.clone(), options.Timeout})
		if m.anew != nil {
			m.anew()
		}
	}
	return result, err
}

func (r Result) clone() Result {
	r.Model, r.Identities = maps.Clone(r.Model), slices.Clone(r.Identities)
	return r
}

func (m *Memory) recall(q question) (answer, bool) {
	m.mu.Lock()
	a, young := m.young[q]
	older, old := m.old[q]
	m.mu.Unlock()
	if young || !old {
		return a, young
	}
	m.keep(q, older)
	return older, true
}

func (m *Memory) keep(q question, a answer) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.young == nil || m.weight >= generationWeight {
		m.young, m.old, m.weight = map[question]answer{}, m.young, 0
	}
	m.young[q] = a
	m.weight += 1 + len(a.Model) + len(a.Identities)
}
