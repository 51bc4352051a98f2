package semantics_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func Example() {
	syntax, err := lang.Parse("example.imp", []byte(`try
  if x < 0 then throw Negative end
catch Negative => x := -x end`))
	if err != nil {
		log.Fatal(err)
	}
	program := semantics.Translate(syntax)
	if err := semantics.Write(os.Stdout, program, semantics.ASCII); err != nil {
		log.Fatal(err)
	}
	options := semantics.EvalOptions{Inputs: map[string]semantics.Value{"x": interp.Int(-3)}}
	evaluation := semantics.Evaluate(context.Background(), program, program.Main, options)
	fmt.Println(evaluation.Outcome, evaluation.State)
	// Output:
	// main : unit -> unit @ (2,0)
	//   reads x
	//   writes x
	//
	//   line  (s,e)  term
	//         (2,0)  body = c1
	//      1  (2,0)    c1 = try(c2, Negative, c4)
	//      2  (1,1)      c2 = [c3 | id] o lt o <lookup(x), const(0)>
	//      2  (0,1)        c3 = throw(Negative)
	//      3  (2,0)      c4 = c5
	//      3  (2,0)        c5 = update(x) o neg o lookup(x)
	//
	// where
	//   try(f, T, g) = down([id | g o untag(T)] o inl o f)
	//   throw(T) = empty o tag(T)
	// normal map[x:3]
}
