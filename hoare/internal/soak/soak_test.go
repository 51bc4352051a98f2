package soak

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare"
)

var (
	programs   = flag.Int("programs", 300, "how many programs to try")
	first      = flag.Uint64("first", 0, "the seed of the first program")
	mostFaulty = flag.Int("most-faulty", 20, "stop after this many programs show a fault")
)

const (
	progressEvery = 1000
	timeout       = 500 * time.Millisecond
)

// A tally sums up the results so far.
type tally struct {
	sync.Mutex
	started                                time.Time
	programs, faulty                       int
	verdicts                               map[hoare.Verdict]int // of whole programs
	items                                  map[string]int
	provedRuns, replays, encoded, compared int
	folder                                 string
}

func (s *tally) add(t *testing.T, seed uint64, r *Result) (goOn bool) {
	s.Lock()
	defer s.Unlock()
	s.programs++
	s.provedRuns, s.replays, s.encoded = s.provedRuns+r.ProvedRuns, s.replays+r.Replays, s.encoded+r.Encoded
	s.compared += r.Compared
	if r.Report != nil {
		s.verdicts[r.Report.Verdict]++
		for _, item := range r.Report.Items {
			s.items[standing(item)]++
		}
	}
	if len(r.Faults) > 0 {
		s.faulty++
		path, err := s.save(seed, r)
		if err != nil {
			t.Error(err)
		}
		t.Errorf("fault at seed %d: %s\nsaved as %s", seed, r.Faults[0], path)
	}
	if s.programs%progressEvery == 0 && s.programs < *programs {
		t.Log(s.progress())
	}
	return s.faulty < *mostFaulty
}

func standing(item *hoare.Item) string {
	kind, detail := "routines", string(item.Reason)
	switch {
	case item.Theorem != nil:
		kind, detail = "theorems", cmp.Or(detail, string(item.Theorem.Method))
	case item.Equiv != nil:
		kind = "equivs"
	case item.Total:
		detail = "total"
	}
	return strings.TrimSpace(fmt.Sprintf("%s %s %s", kind, item.Verdict, detail))
}

// save writes the program to a folder that outlives the test. The faults come
// last, so that lines keep their numbers.
func (s *tally) save(seed uint64, r *Result) (path string, err error) {
	if s.folder == "" {
		if s.folder, err = os.MkdirTemp("", "impexc-soak-"); err != nil {
			return "", err
		}
	}
	path = filepath.Join(s.folder, fmt.Sprintf("%d.imp", seed))
	notes := strings.Join(append(r.Faults, fmt.Sprint("--total: ", r.Total)), "\n")
	return path, os.WriteFile(path, []byte(r.Source+"// "+strings.ReplaceAll(notes, "\n", "\n// ")+"\n"), 0o600)
}

func (s *tally) progress() string {
	return fmt.Sprintf("%d programs in %v: %d proved, %d refuted, %d unproved; %d with a fault", s.programs,
		time.Since(s.started).Round(time.Second), s.verdicts[hoare.Proved], s.verdicts[hoare.Refuted], s.verdicts[hoare.Unproved], s.faulty)
}

func TestSoak(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(800)) // the heap is tiny, so collections would be many
	s := &tally{started: time.Now(), verdicts: map[hoare.Verdict]int{}, items: map[string]int{}}
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		checker, err := NewChecker(timeout)
		if err != nil {
			t.Error(err)
			break
		}
		workers.Go(func() {
			defer checker.Close()
			for n := taken.Add(1); n <= int64(*programs); n = taken.Add(1) {
				if seed := *first + uint64(n-1); !s.add(t, seed, checker.Check(t.Context(), seed)) {
					return
				}
			}
		})
	}
	workers.Wait()

	t.Log(s.progress())
	for _, kind := range slices.Sorted(maps.Keys(s.items)) {
		t.Logf("%8d %s", s.items[kind], kind)
	}
	t.Logf("%8d runs of proved items", s.provedRuns)
	t.Logf("%8d starts from which proved sides were compared", s.compared)
	t.Logf("%8d counterexamples replayed", s.replays)
	t.Logf("%8d runs held against the formulas", s.encoded)
	if n := s.programs; n >= 100 && !t.Failed() && (s.verdicts[hoare.Proved] < n/2 || s.replays < n/20 || s.encoded < n/10 || s.compared < n) {
		t.Error("too few programs were proved, refuted, encoded or compared for the soak to show anything")
	}
}
