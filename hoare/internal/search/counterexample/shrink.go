package counterexample

import "context"

const (
	shrinkTries  = 2000
	shrinkBudget = 5_000_000 // steps
)

// Shrink returns a run that breaks the same obligation on simpler inputs, as
// far as one change at a time gets.
func (s *Search) Shrink(ctx context.Context, run *Run) *Run {
	tries, spent := 0, int64(0)
	for improved := true; improved; {
		improved = false
		for c := range run.Case.Simpler() {
			if tries++; tries > shrinkTries || spent > shrinkBudget {
				return run
			}
			simpler, steps := s.run(ctx, c, 2*run.steps+100)
			spent += steps
			if simpler != nil && simpler.Violation.Obligation == run.Violation.Obligation && !run.surerThan(simpler) && len(simpler.Case.Choices) <= len(c.Choices) {
				run, improved = simpler, true
				break
			}
		}
	}
	return run
}
