package report

// A Status is the exit status of a command.
type Status int

// The statuses.
const (
	Success   Status = 0 // proved, certified, normal, agree
	Failure   Status = 1 // refuted, exception, violation, disagree
	BadInput  Status = 2 // usage, syntax, types, an input past a limit
	Undecided Status = 3 // unproved, uncertified, limit, blocked, unchecked
	Fault     Status = 4 // Z3 or Coq is missing, or impexc itself failed
)

// errorWord is the verdict or outcome of a command that could not do its work.
const errorWord = "error"

// StatusOf returns the status that goes with a verdict or an outcome.
func StatusOf[Word ~string](word Word) Status {
	switch word {
	case "proved", "certified", "normal", "agree":
		return Success
	case "refuted", "exception", "violation", "disagree":
		return Failure
	case errorWord:
		return BadInput
	case "unproved", "uncertified", "limit", "blocked", "unchecked":
		return Undecided
	}
	return Fault
}

// And returns the graver of two statuses.
func (s Status) And(other Status) Status {
	gravity := [...]int{Success: 0, Undecided: 1, Failure: 2, BadInput: 3, Fault: 4}
	if gravity[other] > gravity[s] {
		return other
	}
	return s
}

func (s Status) style() style {
	switch s {
	case Success:
		return green
	case Undecided:
		return yellow
	}
	return red
}

// verdictWord colours a verdict or an outcome.
func verdictWord[Word ~string](word Word) styled {
	return styled{StatusOf(word).style(), string(word)}
}
