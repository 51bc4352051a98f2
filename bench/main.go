// Bench times impexc beside its peers, and prints the results as Markdown.
// It checks the answer of every run that it times. See docs/performance.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
)

// A row is one kind of work to measure.
type row struct {
	name    string
	peers   []peer
	measure func(*bench) error
}

var rows = []row{
	{"isqrt", provers, (*bench).squareRoot},
	{"programs", provers, (*bench).programs},
	{"statements", nil, (*bench).statements},
	{"folder", nil, (*bench).folder},
	{"interpret", []peer{lua}, (*bench).interpret},
	{"arrays", nil, (*bench).arrays},
	{"parse", nil, (*bench).parse},
	{"startup", nil, (*bench).startUp},
}

// A bench is one session of measurements.
type bench struct {
	ctx     context.Context
	impexc  string // the command under test
	sources string // the folder of the programs
	scratch string // a folder for generated files
	runs    int
	results
}

func main() {
	b := &bench{}
	names := flag.String("rows", "", "measure only these rows, with commas between: "+rowNames())
	flag.StringVar(&b.impexc, "impexc", "bin/impexc", "the command to measure")
	flag.StringVar(&b.sources, "sources", "bench", "the folder that holds run/ and verify/")
	flag.IntVar(&b.runs, "runs", 5, "runs for each median; more for the shortest commands")
	flag.Parse()
	if err := b.run(*names); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(names string) (err error) {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if b.runs < 1 {
		return fmt.Errorf("-runs must be positive, not %d", b.runs)
	}
	var stop context.CancelFunc
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if b.scratch, err = os.MkdirTemp("", "impexc-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch) //nolint:errcheck // it is a temporary folder

	peers := peersOf(chosen)
	if err := b.install(peers); err != nil {
		return err
	}
	for _, r := range chosen {
		fmt.Fprintf(os.Stderr, "measuring %s\n", r.name)
		if err := r.measure(b); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	fmt.Printf("Measured on %s,\nwith %s.\n\n%s", hardware(), b.versions(peers), b.markdown())
	return nil
}

func choose(names string) ([]row, error) {
	if names == "" {
		return rows, nil
	}
	var chosen []row
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(rows, func(r row) bool { return r.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no row %q; the rows are %s", name, rowNames())
		}
		chosen = append(chosen, rows[i])
	}
	return chosen, nil
}

func rowNames() string {
	var names []string
	for _, r := range rows {
		names = append(names, r.name)
	}
	return strings.Join(names, ", ")
}

func peersOf(chosen []row) (peers []peer) {
	for _, r := range chosen {
		for _, p := range r.peers {
			if !slices.Contains(peers, p) {
				peers = append(peers, p)
			}
		}
	}
	return peers
}
