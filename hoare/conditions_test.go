package hoare_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

func ExampleList() {
	program, err := lang.Parse("succ.imp", []byte("{ x >= 0 } y := x + 1 { y > 0 }"))
	if err != nil {
		log.Fatal(err)
	}
	listing, err := hoare.List(context.Background(), program, hoare.ListOptions{})
	if err != nil {
		log.Fatal(err)
	}
	proof := listing.Proofs[0]
	for _, d := range proof.Definitions {
		fmt.Println("let", d.Name, "be", d.Formula)
	}
	for _, c := range proof.Conditions {
		for _, part := range c.Hypotheses {
			for _, h := range proof.Hypotheses[part[0]:part[1]] {
				fmt.Println("given the", h.Origin, h.Formula)
			}
		}
		fmt.Println("show the", c.Kind, c.Goal)
	}
	// Output:
	// let y₁ be x + 1
	// given the precondition 0 <= x
	// show the postcondition 0 < y₁
}

func listed(t *testing.T, text string, options hoare.ListOptions) (*hoare.Listing, error) {
	t.Helper()
	program, err := lang.Parse("p.imp", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return hoare.List(t.Context(), program, options)
}

const bareLoop = "{ n >= 0 } i := 0; while i < n do i := i + 1 end { i == n }"

func TestListWarnsWithoutZ3(t *testing.T) {
	options := hoare.Options{Z3: filepath.Join(t.TempDir(), "z3")}
	if _, err := hoare.NewVerifier(options); !errors.Is(err, hoare.ErrNoZ3) {
		t.Errorf("NewVerifier gives %v", err)
	}
	listing, err := listed(t, bareLoop, hoare.ListOptions{Options: options})
	if err != nil {
		t.Fatal(err)
	}
	if len(listing.Proofs[0].Conditions) != 1 || len(listing.Diagnostics) != 1 || !strings.Contains(listing.Diagnostics[0].Message, "without Z3") {
		t.Errorf("got %v with the warnings %v", listing.Proofs[0].Conditions, listing.Diagnostics)
	}
}

func TestListTakesTheOptionsOfAGivenVerifier(t *testing.T) {
	verifier, err := hoare.NewVerifier(hoare.Options{Total: true})
	if err != nil {
		t.Fatal(err)
	}
	defer verifier.Close()
	for range 2 { // List must leave it open
		listing, err := listed(t, bareLoop, hoare.ListOptions{Options: hoare.Options{NoInfer: true}, Verifier: verifier})
		if err != nil {
			t.Fatal(err)
		}
		if inferred := fmt.Sprint(listing.Proofs[0].Inferred); !strings.Contains(inferred, "decreases") || len(listing.Diagnostics) > 0 {
			t.Errorf("inferred %s with the warnings %v", inferred, listing.Diagnostics)
		}
	}
}

func TestListOnlyOneItem(t *testing.T) {
	const text = "proc count(n) returns (i) requires n >= 0 ensures i == n do i := 0; while i < n do i := i + 1 end end\n" + bareLoop
	listing, err := listed(t, text, hoare.ListOptions{Options: hoare.Options{Only: "count"}})
	if err != nil {
		t.Fatal(err)
	}
	if proofs := listing.Proofs; len(proofs) != 1 || proofs[0].Routine.Name != "count" || len(proofs[0].Inferred) != 1 {
		t.Errorf("got %d proofs, first %+v", len(proofs), proofs[0])
	}
	if _, err := listed(t, text, hoare.ListOptions{Options: hoare.Options{Only: "absent"}}); !errors.Is(err, hoare.ErrNoSuchItem) {
		t.Errorf("an absent item gives %v", err)
	}
}
