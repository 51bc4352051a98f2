package project

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var theorems = []Theorem{{"claim", "Proofs.v", "proof"}}

func certificate(claim, proof string) map[string]string {
	return map[string]string{
		StatementFile: "Definition claim : Prop := " + claim + ".\n",
		"Proofs.v":    "From Certificate Require Import Statement.\n" + proof + "\n",
	}
}

const trivially = "Theorem proof : claim. Proof. reflexivity. Qed."

func write(dir string, files map[string]string) (*Project, error) {
	f, err := Open(dir)
	if err != nil {
		return nil, err
	}
	return f.Write(files, theorems)
}

// snapshot describes each file under dir, with the time at which it was written.
func snapshot(t *testing.T, dir string) (files []string) {
	must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			files = append(files, path+" "+info.ModTime().String())
		}
		return err
	}))
	return files
}

func TestOnlyOurOwnFilesAreReplaced(t *testing.T) {
	plain := func(path string) error { return os.WriteFile(path, []byte("mine"), 0o666) }
	link := func(path string) error {
		return errors.Join(os.RemoveAll(path), os.Symlink(t.TempDir(), path))
	}
	leadsOut := func(path string) error {
		return os.WriteFile(path, []byte(`{"format": "`+format+`", "written": {"../x.v": []}, "compiled": {}}`), 0o666)
	}
	for _, c := range []struct {
		name    string
		make    func(path string) error
		earlier bool // a certificate was there first
		want    Conflict
	}{
		{StatementFile, plain, false, foreign}, {"Proofs.v", plain, false, foreign}, {"Proofs.vo", plain, false, foreign},
		{projectFile, plain, false, foreign}, {manifestFile, plain, false, foreign}, {manifestFile, leadsOut, false, foreign},
		{"impexc-library", plain, false, foreign}, {"impexc-library", link, true, foreign},
		{StatementFile, link, true, foreign}, {"Statement.vo", link, true, foreign},
		{StatementFile, plain, true, edited}, {"impexc-library/Syntax.v", plain, true, edited},
	} {
		dir := t.TempDir()
		if c.earlier {
			_, err := write(dir, certificate("1 = 1", trivially))
			must(t, err)
		}
		must(t, c.make(filepath.Join(dir, c.name)))
		before := snapshot(t, dir)
		_, err := write(dir, certificate("2 = 2", trivially))
		if !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.name) || !slices.Equal(before, snapshot(t, dir)) {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

func TestWritingAgainChangesLittle(t *testing.T) {
	dir, files := filepath.Join(t.TempDir(), "new", "folder"), certificate("1 = 1", trivially)
	_, err := write(dir, files)
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "Makefile"), nil, 0o666))
	sources := func() []string {
		return slices.DeleteFunc(snapshot(t, dir), func(s string) bool { return strings.Contains(s, manifestFile) || strings.Contains(s, projectFile) })
	}
	before := sources()
	files["Extra.v"] = ""
	_, err = write(dir, files)
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "Extra.vo"), nil, 0o666))
	delete(files, "Extra.v")
	_, err = write(dir, files)
	must(t, err)
	if after := sources(); !slices.Equal(before, after) {
		t.Errorf("before: %q\nafter: %q", before, after)
	}
}

func TestAudit(t *testing.T) {
	two := []Theorem{{Claim: "a"}, {Claim: "b"}}
	const first = "a = True\n     : Prop\nAxioms:\nClassical_Prop.classic\n  : forall P : Prop, P \\/ ~ P\n"
	for rest, sound := range map[string]bool{
		"b = True\nClosed under the global context\n": true,
		"b = True\n":                                         false,
		"b = True\nAxioms:\ncheat : False\n":                 false,
		"b = True\nAxioms:\nclassic : False\n":               false,
		"f is assumed to be guarded.\nb = True\nAxioms:\n":   false,
		"b = True\nAxioms:\nEqdep.Eq_rect_eq.eq_rect_eq :\n": false,
	} {
		if err := audit(first+rest, two); (err == nil) != sound {
			t.Errorf("%q: %v", rest, err)
		}
	}
}

func TestCoqChecksWhatChanged(t *testing.T) {
	coqtest.Require(t)
	dir := t.TempDir()
	check := func(ctx context.Context, files map[string]string) (compiled []string, err error) {
		p, err := write(dir, files)
		must(t, err)
		err = p.Check(ctx, 2, func(activity string) { compiled = append(compiled, strings.Fields(activity)[1]) })
		return compiled, err
	}
	expect := func(files map[string]string, want ...string) {
		t.Helper()
		if compiled, err := check(t.Context(), files); err != nil || !slices.Equal(compiled, want) {
			t.Fatalf("compiled %q, want %q: %v", compiled, want, err)
		}
	}
	reject := func(files map[string]string, why string) {
		t.Helper()
		for range 2 {
			_, err := check(t.Context(), files)
			if _, ok := errors.AsType[*Rejection](err); !ok || !strings.Contains(err.Error(), why) {
				t.Fatalf("want %q: %v", why, err)
			}
		}
	}
	good := certificate("1 = 1", trivially)
	_, err := check(t.Context(), good)
	must(t, err)
	expect(good)
	object, err := os.ReadFile(filepath.Join(dir, "Proofs.vo"))
	must(t, err)

	reject(certificate("1 = 2", trivially), filepath.Join(dir, "Proofs.v"))
	reject(certificate("1 = 2", "Definition claim := True. Definition proof : claim := I."), "expected to have type")
	reject(certificate("1 = 2", "Unset Guard Checking. Definition proof := (fix f (n : nat) : claim := f n) 0."), "not allowed")
	must(t, os.WriteFile(filepath.Join(dir, "Proofs.vo"), object, 0o666))
	reject(certificate("1 = 2", trivially), "Unable to unify")
	expect(certificate("forall P, P \\/ ~ P", "From Coq Require Import Classical. Definition proof : claim := classic."),
		StatementFile, "Proofs.v", assumptionsFile)

	expect(good, StatementFile, "Proofs.v", assumptionsFile)
	must(t, os.WriteFile(filepath.Join(dir, "Proofs.vo"), []byte("damaged"), 0o666))
	expect(good, "Proofs.v")

	soon, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	if _, err := check(soon, certificate("1 = 1", "Goal True. do 1000000 (do 1000000 idtac).")); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a cancelled build ended with %v", err)
	}
}
