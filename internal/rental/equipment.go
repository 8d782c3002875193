package rental

// EquipmentStatus says whether a unit can go out.
type EquipmentStatus string

// The statuses of a unit. Only contracts set and clear OnRent.
const (
	Available EquipmentStatus = "AVAILABLE"
	OnRent    EquipmentStatus = "ON_RENT"
	InRepair  EquipmentStatus = "IN_REPAIR"
	Retired   EquipmentStatus = "RETIRED"
)

// Equipment is one machine.
type Equipment struct {
	ID             ID
	UnitNumber     string
	UnitKey        string
	Serial         string
	SerialKey      string
	Description    string
	DescriptionKey string
	ClassID        *ID
	ModelID        *ID
	Status         EquipmentStatus
	// AcquiredAt is when the unit joined the fleet.
	AcquiredAt Time
	RetiredAt  *Time
}

// EquipmentModel gives new units their meters, and contracts their plans.
type EquipmentModel struct {
	ID      ID
	Name    string
	NameKey string
	Make    string
	Meters  ModelMeters
}

// ModelMeters is a model's default meters.
type ModelMeters []ModelMeter

// ModelMeter is a meter that every unit of a model starts with.
type ModelMeter struct {
	Name       string    `json:"name"`
	Code       string    `json:"code,omitempty"`
	Kind       MeterKind `json:"kind"`
	Digits     *int      `json:"digits,omitempty"`
	Precision  int       `json:"precision"`
	RatePlanID *ID       `json:"ratePlanId,omitempty"`
}

// Placement is one unit's stay on a contract line. An exchange ends one and starts the next.
type Placement struct {
	ID          ID
	ContractID  ID
	LineID      ID
	EquipmentID ID
	// ClassID is the unit's class when it went out.
	ClassID *ID
	OutAt   Time
	InAt    *Time
}
