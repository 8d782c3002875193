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
	ID ID
	// UnitNumber is the business's own name for the machine, and Serial the maker's.
	UnitNumber string
	// UnitKey, SerialKey and DescriptionKey are their fields after Fold, for look-ups.
	UnitKey        string
	Serial         string
	SerialKey      string
	Description    string
	DescriptionKey string
	// ClassID gives the unit its rent, and ModelID its meters and their plans.
	ClassID *ID
	ModelID *ID
	Status  EquipmentStatus
	// AcquiredAt is when the unit joined the fleet.
	AcquiredAt Time
	RetiredAt  *Time
}

// EquipmentModel gives new units their meters, and contracts their plans.
type EquipmentModel struct {
	ID   ID
	Name string
	// NameKey is Fold(Name), for look-ups.
	NameKey string
	Make    string
	Meters  ModelMeters
}

// ModelMeters is a model's default meters.
type ModelMeters []ModelMeter

// ModelMeter is a meter that every unit of a model starts with.
type ModelMeter struct {
	Name string `json:"name"`
	// Code, Digits and Precision are as on a Meter.
	Code      string    `json:"code,omitempty"`
	Kind      MeterKind `json:"kind"`
	Digits    *int      `json:"digits,omitempty"`
	Precision int       `json:"precision"`
	// Labour marks a meter that work orders feed. The unit has no dial for it: each recurring line gets its own.
	Labour bool `json:"labour,omitempty"`
	// RatePlanID is the plan that a contract gives this meter unless it names another.
	RatePlanID *ID `json:"ratePlanId,omitempty"`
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
	// InAt is nil while the unit is out.
	InAt *Time
}
