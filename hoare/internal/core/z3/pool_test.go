package z3

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

func TestConcurrentLoansShareAtMostSizeProcesses(t *testing.T) {
	const size = 2
	pool := realPool(t, size)
	var group errgroup.Group
	for i := range 100 {
		group.Go(func() error {
			script := fmt.Sprintf("(declare-const x Int)(assert (= (* 2 x) %d))", i)
			got, err := decide(t.Context(), pool.With, script, Limits{Seed: i % 3})
			if err == nil && got != []Status{Sat, Unsat}[i%2] {
				return fmt.Errorf("2x = %d is %v", i, got)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	if len(pool.all) > size {
		t.Errorf("%d processes", len(pool.all))
	}
	pool.Close()
	for p := range pool.all {
		if !p.exited() {
			t.Error("a process outlived Close")
		}
	}
}

func TestALongLoanDoesNotBlockASecond(t *testing.T) {
	pool := realPool(t, 2)
	borrow(t, pool.With, func(*Session) {
		if err := ping(t.Context(), pool); err != nil {
			t.Error(err)
		}
	})
}

func TestPoolRecoversFromADeadline(t *testing.T) {
	pool := realPool(t, 1)
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := decide(ctx, pool.With, pigeons(), Limits{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	if got, err := decide(t.Context(), pool.With, "", Limits{}); got != Sat {
		t.Errorf("afterwards got %v, %v", got, err)
	}
}

func TestWaitingForALoanEndsWithTheContext(t *testing.T) {
	pool := realPool(t, 1)
	borrow(t, pool.With, func(*Session) {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		defer cancel()
		if err := ping(ctx, pool); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	})
}

func TestCloseInterruptsACheck(t *testing.T) {
	pool := realPool(t, 1)
	borrow(t, pool.With, func(s *Session) {
		time.AfterFunc(100*time.Millisecond, pool.Close)
		s.Send(pigeons())
		if got, err := s.Check(Limits{}); err == nil {
			t.Errorf("got %v", got)
		}
	})
	if err := ping(t.Context(), pool); !errors.Is(err, ErrClosed) {
		t.Errorf("afterwards got %v", err)
	}
}

func TestProgramThatCannotStartIsMissing(t *testing.T) {
	pool := NewPool(filepath.Join(t.TempDir(), "z3"), 1)
	defer pool.Close()
	if err := ping(t.Context(), pool); !errors.Is(err, ErrMissing) {
		t.Errorf("got %v", err)
	}
}
