package lang_test

import (
	"fmt"

	"github.com/impexc/impexc/lang"
)

func ExampleParse() {
	program, err := lang.Parse("sum.imp", []byte(`
		s := 0;
		for i in 0..len(a) do s := s + a[i] end
		{ (len(a) = 0) ⇒ (s = 0) }`))
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, input := range program.Main.Inputs {
		fmt.Println("input:", input.Name, input.Type)
	}
	fmt.Println("ensures:", lang.ExprString(program.Main.Ensures[0]))
	// Output:
	// input: a int[]
	// ensures: len(a) == 0 ==> s == 0
}

func ExampleErrors() {
	_, err := lang.Parse("slip.imp", []byte("x := 1;\nif x then skip end"))
	fmt.Println(err)
	// Output:
	// slip.imp:2:4: error: a condition must be a bool, but `x` is an int (from its use on line 1)
}
