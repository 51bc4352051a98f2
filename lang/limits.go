package lang

// The limits on a file, which keep recursive passes within their stacks and
// refusals quick. The size of the file is limited by textfile.MaxSize.
const (
	maxTokens     = 4_000_000
	maxNesting    = 1000    // brackets, blocks and prefix operators
	maxExprDepth  = 100_000 // the height of an expression, chains of operators included
	maxNames      = 1000    // the targets of an assignment, or the variables of a quantifier
	maxDigits     = 100_000
	maxExponent   = 1 << 24
	maxArrayDepth = 100
	maxRepeats    = 32 // how many times over an expression's chains of congruences may copy it
	maxErrors     = 20
)
