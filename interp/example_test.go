package interp_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

func Example() {
	prog, err := lang.Parse("half.imp", []byte(`
		h := n / 2
		{ 2 * h == n }
	`))
	if err != nil {
		log.Fatal(err)
	}
	machine := interp.Compile(prog)
	for _, n := range []int64{10, 7} {
		inputs := map[string]interp.Value{"n": interp.Int(n)}
		result, err := machine.Run(context.Background(), interp.Options{Inputs: inputs, Check: true})
		if err != nil {
			log.Fatal(err)
		}
		h, _ := result.Lookup("h")
		fmt.Println(result.Outcome, "with h =", h)
		if result.Violation != nil {
			fmt.Println(result.Violation.Message)
		}
	}
	// Output:
	// normal with h = 5
	// violation with h = 3
	// the postcondition is false: 2 * h == n
}

func ExampleParseInputs() {
	inputs, _ := interp.ParseInputs([]byte(`{"a": [1, 2]}`))
	fmt.Println(inputs["a"])
	_, err := interp.ParseInputs([]byte(`{"a": null}`))
	if syntax, ok := errors.AsType[*interp.SyntaxError](err); ok {
		fmt.Println(syntax.Column, syntax.Message)
	}
	// Output:
	// [1, 2]
	// 7 expected an integer, true, false or an array, found "null"
}

func ExampleAbridge() {
	zeros := interp.Array(make([]interp.Value, 1000)...)
	fmt.Println(interp.Abridge(zeros, 100))
	fmt.Println(len(interp.Abridge(zeros, 5000)))
	// Output:
	// [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, … 980 more]
	// 3000
}
