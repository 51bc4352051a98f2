package z3

import (
	"context"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A mode says how a process was last set up.
type mode int

const (
	unused      mode = iota // nothing has been sent
	incremental             // ready for With: nothing is asserted
	oneShot                 // used by Fresh: it needs a reset
)

const (
	enableCores  = "(set-option :produce-unsat-cores true)\n"
	disableCores = "(set-option :produce-unsat-cores false)\n"
	// warmUp makes Z3 build its solver, which is most of its start-up.
	warmUp = enableCores + "(push 1)(pop 1)\n"
)

// Starting Z3 takes longer than all the queries of a small file. So borrowers
// share the first process until it has served for shareFor, or has kept its
// first borrower for stuckAfter.
const (
	shareFor   = 12 * time.Millisecond
	stuckAfter = 100 * time.Millisecond
)

// A Pool lends out live Z3 processes. It is safe for concurrent use.
type Pool struct {
	path  string
	slots chan struct{}   // a token for each loan in progress, and for all but one until widen
	life  context.Context // its end kills every process
	end   context.CancelFunc

	borrowers         atomic.Int32 // those waiting too
	contended, served sync.Once
	shared            chan struct{} // closed shareFor after the first loan

	mu   sync.Mutex
	idle []*process
	all  map[*process]bool // idle or lent
}

// NewPool returns a pool of at most size processes of the Z3 at path. One warms
// up in the background from now on, and the others start on demand. A failure
// to start is reported by the first use. The caller must call Close.
func NewPool(path string, size int) *Pool {
	pool := &Pool{path: path, slots: make(chan struct{}, max(size, 1)), all: map[*process]bool{}}
	pool.life, pool.end = context.WithCancel(context.Background())
	pool.shared = make(chan struct{})
	for range size - 1 {
		pool.slots <- struct{}{}
	}
	if p, err := pool.take(incremental); err == nil {
		_, err = io.WriteString(p.stdin, warmUp)
		p.mode = incremental
		pool.giveBack(p, err == nil)
	}
	return pool
}

// Close kills and reaps every process. Loans in progress fail.
func (pool *Pool) Close() {
	pool.mu.Lock()
	defer pool.mu.Unlock()
	pool.end()
	for p := range pool.all {
		p.stop()
	}
}

// With calls use with an incremental session in which nothing is declared or
// asserted, and returns its error. It waits while all processes are lent. When
// ctx ends, the session's calls fail with ctx.Err(). Unsat cores are enabled.
func (pool *Pool) With(ctx context.Context, use func(*Session) error) error {
	return pool.lend(ctx, incremental, use)
}

// Fresh is like With, but the solver is new: it accepts set-logic, earlier
// queries have no effect on it, and until the first Push or Assuming it uses
// Z3's non-incremental tactics. It costs tens of milliseconds more. Unsat cores
// rule out some tactics, so they are disabled unless the first Send enables them.
func (pool *Pool) Fresh(ctx context.Context, use func(*Session) error) error {
	return pool.lend(ctx, oneShot, use)
}

// maxExchanges retires a process. Z3 keeps something of every popped scope, and
// is several times slower after a hundred thousand; a restart costs 50 ms.
const maxExchanges = 5000

func (pool *Pool) lend(ctx context.Context, want mode, use func(*Session) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if pool.borrowers.Add(1) > 1 && cap(pool.slots) > 1 {
		pool.contended.Do(func() { go pool.widen() })
	}
	defer pool.borrowers.Add(-1)
	select {
	case pool.slots <- struct{}{}:
		defer func() { <-pool.slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	defer pool.served.Do(func() { time.AfterFunc(shareFor, func() { close(pool.shared) }) })
	p, err := pool.take(want)
	if err != nil {
		return err
	}
	reusable := false // stays so if use panics
	defer func() { pool.giveBack(p, reusable) }()
	s := begin(ctx, p, want)
	err = use(s)
	reusable = s.finish() && p.exchanges < maxExchanges
	return err
}

// widen frees the other slots. It warms a second process up first, so that no
// borrower waits for that while the first process is idle.
func (pool *Pool) widen() {
	select {
	case <-pool.shared:
	case <-time.After(stuckAfter):
	}
	pool.mu.Lock()
	p, err := pool.add()
	pool.mu.Unlock()
	if err == nil { // else a borrower will meet the fault, and report it
		ctx, cancel := context.WithTimeout(pool.life, time.Second)
		defer cancel()
		pool.giveBack(p, begin(ctx, p, incremental).finish())
	}
	for range cap(pool.slots) - 1 {
		<-pool.slots
	}
}

// take returns an idle process, for choice one in the wanted mode, or a new one.
func (pool *Pool) take(want mode) (*process, error) {
	pool.mu.Lock()
	defer pool.mu.Unlock()
	if pool.life.Err() != nil {
		return nil, ErrClosed
	}
	for len(pool.idle) > 0 {
		i := max(0, slices.IndexFunc(pool.idle, func(p *process) bool { return p.mode == want }))
		p := pool.idle[i]
		pool.idle = slices.Delete(pool.idle, i, i+1)
		if !p.exited() {
			return p, nil
		}
		p.stop()
		delete(pool.all, p)
	}
	return pool.add()
}

// add starts a process. The caller holds mu.
func (pool *Pool) add() (*process, error) {
	if pool.life.Err() != nil {
		return nil, ErrClosed
	}
	p, err := start(pool.life, pool.path)
	if err == nil {
		pool.all[p] = true
	}
	return p, err
}

func (pool *Pool) giveBack(p *process, reusable bool) {
	if !reusable {
		p.stop()
	}
	pool.mu.Lock()
	defer pool.mu.Unlock()
	if reusable {
		pool.idle = append(pool.idle, p)
	} else {
		delete(pool.all, p)
	}
}
