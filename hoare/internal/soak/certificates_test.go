package soak

// This file measures how much of what is proved gets a certificate that Coq accepts.

import (
	"flag"
	"fmt"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
	"github.com/impexc/impexc/lang"
)

var (
	certificates = flag.Int("certificates", 30, "how many proved programs to certify")
	everyNthCase = flag.Int("every-nth-case", 12, "certify one in so many of the command's cases")
)

// Coq takes longer to start than to check a small certificate, so it is given many at once.
const batchSize = 25

type subject struct {
	name, source string
	options      hoare.Options
}

func TestCertificatesOfGeneratedPrograms(t *testing.T) {
	measure(t, *certificates, func(yield func(subject) bool) {
		for seed := *first; ; seed++ {
			source, total := generate(randomFrom(seed))
			if !yield(subject{fmt.Sprint("seed ", seed), source.Text, hoare.Options{Total: total}}) {
				return
			}
		}
	})
}

func TestCertificatesOfTheCommandsCases(t *testing.T) {
	paths, err := filepath.Glob("../../../cmd/impexc/testdata/cases/*.txtar")
	must(t, err)
	var cases []subject
	proved := regexp.MustCompile(`(?m)^// verify([^:]*):.*\bproved`)
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		must(t, err)
		for _, file := range archive.Files {
			if line := proved.FindSubmatch(file.Data); line != nil {
				flags := string(line[1])
				options := hoare.Options{Total: strings.Contains(flags, "--total"), NoInfer: strings.Contains(flags, "--no-infer")}
				cases = append(cases, subject{filepath.Base(path) + "/" + file.Name, string(file.Data), options})
			}
		}
	}
	measure(t, len(cases), func(yield func(subject) bool) {
		for i := int(*first); i < len(cases) && yield(cases[i]); i += *everyNthCase {
		}
	})
}

// A census counts the programs in which some routine is proved.
type census struct {
	sync.Mutex
	programs, whole   int
	proved, certified map[hoare.ItemKind]int
}

// A written certificate is the text of its files, each as a module.
type written struct {
	subject
	modules string
}

// measure certifies subjects until so many have a proved routine. Coq must accept all that is written.
func measure(t *testing.T, wanted int, subjects iter.Seq[subject]) {
	coqtest.Require(t)
	c := &census{proved: map[hoare.ItemKind]int{}, certified: map[hoare.ItemKind]int{}}
	next, stop := iter.Pull(subjects)
	defer stop()
	take := func() (subject, bool) {
		c.Lock()
		defer c.Unlock()
		if c.programs >= wanted {
			return subject{}, false
		}
		return next()
	}
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			var batch []written
			dir := t.TempDir()
			for s, more := take(); more; s, more = take() {
				if modules := c.certify(t, s, dir, wanted, len(batch)); modules != "" {
					batch = append(batch, written{s, modules})
				}
				if len(batch) == batchSize {
					check(t, batch)
					batch = nil
				}
			}
			check(t, batch)
		})
	}
	workers.Wait()

	t.Logf("in %d of %d programs, every proved routine is certified", c.whole, c.programs)
	for _, kind := range slices.Sorted(maps.Keys(c.proved)) {
		t.Logf("%5d of %5d: %s", c.certified[kind], c.proved[kind], kind)
	}
	if c.programs == 0 || c.programs-c.whole > (c.programs+19)/20 {
		t.Error("more than one program in twenty lacks a certificate")
	}
}

func (c *census) certify(t *testing.T, s subject, dir string, wanted, place int) (modules string) {
	program, err := lang.Parse("subject.imp", []byte(s.source))
	if err != nil {
		t.Errorf("%s: %v", s.name, err)
		return ""
	}
	s.options.Jobs = 1
	verifier, err := hoare.NewVerifier(s.options)
	if err != nil {
		t.Error(err)
		return ""
	}
	defer verifier.Close()
	certificate, err := verifier.Certify(t.Context(), program, hoare.CertifyOptions{Dir: dir, NoCheck: true})
	if err != nil {
		t.Errorf("%s: %v", s.name, err)
		return ""
	}
	if !c.count(t, s, certificate, wanted) {
		return ""
	}
	return asModules(t, dir, place)
}

// count reports whether it has counted a theorem that is yet to be checked.
func (c *census) count(t *testing.T, s subject, certificate *hoare.Certificate, wanted int) (any bool) {
	c.Lock()
	defer c.Unlock()
	if c.programs >= wanted {
		return false
	}
	routines, whole := false, true
	for _, item := range certificate.Items {
		if item.Reason == hoare.NotProved || item.Reason == hoare.IsEquiv || item.Reason == hoare.DecidedInModel {
			continue
		}
		isRoutine := item.Item.Kind != hoare.TheoremItem
		routines = routines || isRoutine && certificate.Report.Verdict == hoare.Proved
		if c.proved[item.Item.Kind]++; item.Standing == hoare.NotChecked {
			c.certified[item.Item.Kind]++
			any = true
			continue
		}
		whole = whole && !isRoutine
		line, _ := certificate.Report.Source.Position(item.At.Start)
		t.Logf("%s: %s %s, line %d: %s", s.name, item.Item.Kind, item.Item.Name, line, item.Detail)
	}
	if routines {
		if c.programs++; whole {
			c.whole++
		}
	}
	return any
}

var (
	ownImport = regexp.MustCompile(`From Certificate Require (Import )?([\w ]+)\.`)
	fileOrder = []string{"Statement", "Definitions", "Part1", "Part2", "Part3", "Part4", "Proofs", "Equations"}
)

func asModules(t *testing.T, dir string, place int) string {
	text := fmt.Sprintf("Module Certificate%d.\n", place)
	for _, name := range fileOrder {
		file, err := os.ReadFile(filepath.Join(dir, name+".v"))
		if err == nil {
			text += fmt.Sprintf("Module %s.\n%s\nEnd %[1]s.\n", name, ownImport.ReplaceAll(file, []byte("Import $2.")))
		} else if !os.IsNotExist(err) {
			t.Error(err)
		}
	}
	return text + fmt.Sprintf("End Certificate%d.\n", place)
}

// check halves a batch that Coq rejects, down to the certificates that are at fault.
func check(t *testing.T, batch []written) {
	var text strings.Builder
	for _, w := range batch {
		text.WriteString(w.modules)
	}
	switch output, err := coqtest.Check(t, text.String()); {
	case err == nil:
	case len(batch) <= 1:
		t.Errorf("Coq rejects the certificate of %s: %v\n%.2000s", batch[0].name, err, output)
	default:
		check(t, batch[:len(batch)/2])
		check(t, batch[len(batch)/2:])
	}
}
