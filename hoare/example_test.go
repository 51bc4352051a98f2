package hoare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

func ExampleVerifier_Verify() {
	program, err := lang.Parse("pred.imp", []byte("{ x >= 0 } y := x - 1 { y >= 0 }"))
	if err != nil {
		log.Fatal(err)
	}
	verifier, err := hoare.NewVerifier(hoare.Options{})
	if err != nil {
		log.Fatal(err)
	}
	report, err := verifier.Verify(context.Background(), program)
	verifier.Close()
	if err != nil {
		log.Fatal(err)
	}
	failed := report.Items[0].Conditions[0]
	fmt.Println(report.Verdict, failed.Kind, failed.Counterexample.Replay)
	// Output: refuted postcondition [--check x=0]
}
