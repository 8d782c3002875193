package rental

// MaxFindings is how many findings of each kind a verification keeps. It counts them all.
const MaxFindings = 1000

// FindingKind says what a difference means, and so what to do about it.
type FindingKind string

// The kinds of finding.
const (
	// Damage is records that contradict each other or cannot be read.
	Damage FindingKind = "DAMAGE"
	// OtherRules is what an earlier version of the rules billed, and today's work out differently. It does not fail the check.
	OtherRules FindingKind = "OTHER_RULES"
	// StaleProjection is a figure kept for speed that can be rebuilt from the records.
	StaleProjection FindingKind = "PROJECTION"
)

// Finding is one difference between what is stored and what it should be.
type Finding struct {
	Kind FindingKind `json:"kind"`
	// Subject names the record, such as "invoice INV-000012".
	Subject string `json:"subject"`
	Message string `json:"message"`
	// Difference is what restating a contract would add to its total, tax included. Only such a finding has one.
	Difference string `json:"difference,omitempty"`
}

func (f Finding) String() string { return f.Subject + ": " + f.Message }

// Verification is the outcome of checking a whole database. Its JSON is what `meterbook verify --json` prints.
type Verification struct {
	// Contracts, Invoices, Charges and Meters count what was checked.
	Contracts int `json:"contracts"`
	Invoices  int `json:"invoices"`
	Charges   int `json:"charges"`
	Meters    int `json:"meters"`
	// Differences is what fails the check: Damage and Projections.
	Differences int `json:"differences"`
	// Damage, OtherRules and Projections count the findings of each kind.
	Damage      int       `json:"damage"`
	OtherRules  int       `json:"otherRules"`
	Projections int       `json:"projections"`
	Findings    []Finding `json:"findings"`
}

// Add counts findings and keeps the first of each kind, so that one kind cannot crowd out another.
func (v *Verification) Add(findings ...Finding) {
	for _, f := range findings {
		count := map[FindingKind]*int{Damage: &v.Damage, OtherRules: &v.OtherRules, StaleProjection: &v.Projections}[f.Kind]
		*count++
		v.Differences = v.Damage + v.Projections
		if *count <= MaxFindings {
			v.Findings = append(v.Findings, f)
		}
	}
}
