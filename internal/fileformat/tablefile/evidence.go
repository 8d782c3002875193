package tablefile

// spellings is a set of ways to read a value: date orders, or decimal marks.
type spellings uint8

// evidence counts, for each set of spellings, the cells that can be read in just those ways.
type evidence [8]int

func (e *evidence) add(other evidence) {
	for i, n := range other {
		e[i] += n
	}
}

// agreed gives the spellings that fit every cell. It is empty when the cells contradict each other.
func (e *evidence) agreed() spellings {
	all := spellings(len(e) - 1)
	for set, n := range e {
		if set != 0 && n > 0 {
			all &= spellings(set)
		}
	}
	return all
}

// commonest gives the spelling that fits the most cells, or none in a tie.
func (e *evidence) commonest() (best spellings) {
	most := 0
	for one := spellings(1); int(one) < len(e); one <<= 1 {
		fits := 0
		for set, n := range e {
			if spellings(set)&one != 0 {
				fits += n
			}
		}
		if fits == most {
			best = 0
		} else if fits > most {
			best, most = one, fits
		}
	}
	return best
}

// verdict is how one column is spelled.
type verdict struct {
	allowed spellings
	// mixed columns contradict themselves. Only cells with one meaning, in the commonest spelling, are trusted.
	mixed bool
}

// judge lets an option overrule everything. Otherwise the column decides, and what it leaves
// open goes to the hints in turn.
func judge(option spellings, column evidence, hints ...spellings) verdict {
	if option != 0 {
		return verdict{allowed: option}
	}
	allowed := column.agreed()
	if allowed == 0 {
		return verdict{allowed: column.commonest(), mixed: true}
	}
	for _, hint := range hints {
		if allowed&hint != 0 {
			allowed &= hint
		}
	}
	return verdict{allowed: allowed}
}

// pick gives the one value that a cell can have, or two of its rival values.
// Spelling number i gives values[i].
func pick[T comparable](v verdict, possible spellings, values []T) (value, rival T, outcome outcome) {
	if possible&v.allowed == 0 {
		return value, rival, misfit
	}
	if !v.mixed {
		possible &= v.allowed
	}
	found := false
	for i, candidate := range values {
		switch {
		case possible&(1<<i) == 0:
		case !found:
			value, found = candidate, true
		case candidate != value:
			return value, candidate, ambiguous
		}
	}
	return value, rival, settled
}

type outcome uint8

const (
	settled outcome = iota
	ambiguous
	misfit
)
