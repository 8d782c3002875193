package rental

// MaxPieces is the most that a class may own or a line may take, far above real use.
const MaxPieces = 1_000_000

// PiecesBack is one return of counted items.
type PiecesBack struct {
	// At is when their rent stopped.
	At Time `json:"at"`
	// Returned came back. Lost did not, and were billed at the replacement price.
	Returned int `json:"returned,omitempty"`
	Lost     int `json:"lost,omitempty"`
	// LossCharge is the charge for the lost pieces, and Invoice the one that this return posted.
	LossCharge *ID `json:"lossCharge,omitempty"`
	Invoice    *ID `json:"invoice,omitempty"`
}

// Pieces gives how many the line took. It is 0 unless the line is counted.
func (l *ContractLine) Pieces() int {
	if !l.Terms.Counted {
		return 0
	}
	return int(l.Quantity.IntPart())
}

// PiecesOut gives how many of a counted line's pieces the customer has.
func (l *ContractLine) PiecesOut() int {
	if !l.Out() {
		return 0
	}
	out := l.Pieces()
	for _, back := range l.Terms.PiecesBack {
		out -= back.Returned + back.Lost
	}
	return out
}

// Counted reports whether the line rents by the piece.
func (l *ContractLine) Counted() bool { return l.Terms.Counted }

// PiecesBack lists the returns of a counted line.
func (l *ContractLine) PiecesBack() []PiecesBack { return l.Terms.PiecesBack }
