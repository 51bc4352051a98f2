package coqc

import (
	"regexp"
	"slices"
	"testing"
)

func TestOrder(t *testing.T) {
	files := map[string]string{
		"A.v": "From Coq Require Import Lia. From Certificate Require Import\n  B C.",
		"B.v": `Require ImpExc.C. (* From Certificate Require D. "*)" *) Check "From Certificate Require D. ".`,
		"C.v": "", "D.v": "", LibraryFolder + "/C.v": "",
	}
	order := func() (paths, keys []string) {
		for _, u := range Order(files, "A.v") {
			paths, keys = append(paths, u.Path), append(keys, u.Key)
		}
		return paths, keys
	}
	paths, before := order()
	if !slices.Equal(paths, []string{LibraryFolder + "/C.v", "B.v", "C.v", "A.v"}) {
		t.Fatal(paths)
	}
	files[LibraryFolder+"/C.v"] = "Check 1."
	_, after := order()
	for i, path := range paths {
		if changed := before[i] != after[i]; changed == (path == "C.v") {
			t.Errorf("the key of %s changed: %v", path, changed)
		}
	}
}

// Coq itself lists the axioms under each certificate. This covers what none of them uses.
func TestLibraryAssumesNothing(t *testing.T) {
	assumes := regexp.MustCompile(`\b(Admit(ted)?|admit|give_up|Axioms?|Parameters?|Conjectures?|Primitive|bypass_check|(Guard|Positivity|Universe) Checking)\b`)
	for name, text := range WithLibrary(nil) {
		if word := assumes.FindString(Code(text)); word != "" {
			t.Errorf("%s has %s", name, word)
		}
	}
}
