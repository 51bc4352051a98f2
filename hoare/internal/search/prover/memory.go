package prover

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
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
	problem formula.Digest
	aim     aim
	seed    int
	effort  Effort
}

// An aim tells Decide from Satisfy.
type aim bool

const deciding, sampling aim = false, true

// An answer is a Result with a receipt in place of its evidence.
type answer struct {
	Result
	receipt evidence.Receipt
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
func (a *attempt) remembering(ctx context.Context, aim aim, solve func() (Result, error)) (Result, error) {
	m, ok := ctx.Value(memoryKey{}).(attached)
	if !ok {
		return solve()
	}
	q := question{a.problem.Digest(), aim, a.options.Seed, a.options.Effort}
	if known, ok := m.recall(q); ok && known.serves(a.options.Timeout) {
		result := known.clone()
		result.Evidence, _ = a.problem.Redeem(known.receipt)
		return result, ctx.Err()
	}
	result, err := solve()
	if err == nil {
		kept := answer{result.clone(), result.Evidence.Receipt(), a.options.Timeout}
		kept.Evidence = evidence.Valid{}
		m.keep(q, kept)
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
