package rental

import (
	"cmp"
	"strings"

	"meterbook/internal/refusal"
)

// EquipmentInput adds a unit.
type EquipmentInput struct {
	UnitNumber     string  `json:"unitNumber"`
	Serial         string  `json:"serial,omitempty"`
	Description    *string `json:"description,omitempty"`
	ProductClassID *ID     `json:"productClassId,omitempty"`
	ModelID        *ID     `json:"modelId,omitempty"`
	// An empty Status is Available.
	Status     EquipmentStatus `json:"status,omitempty"`
	AcquiredAt *Time           `json:"acquiredAt,omitempty"`
	// Meters, when nil, come from the model or the class.
	Meters []MeterInput `json:"meters,omitzero"`
}

// EquipmentUpdateInput changes a unit. Nil leaves a field as it is.
type EquipmentUpdateInput struct {
	EquipmentID       ID               `json:"equipmentId"`
	UnitNumber        *string          `json:"unitNumber,omitempty"`
	Serial            *string          `json:"serial,omitempty"`
	Description       *string          `json:"description,omitempty"`
	ProductClassID    *ID              `json:"productClassId,omitempty"`
	ClearProductClass bool             `json:"clearProductClass,omitempty"`
	ModelID           *ID              `json:"modelId,omitempty"`
	ClearModel        bool             `json:"clearModel,omitempty"`
	Status            *EquipmentStatus `json:"status,omitempty"`
	AcquiredAt        *Time            `json:"acquiredAt,omitempty"`
}

// NewEquipment checks a new unit and its meters. The class and the model are those that the input names, or nil.
func NewEquipment(in EquipmentInput, class *ProductClass, model *EquipmentModel, now Time) (*Equipment, []*Meter, error) {
	e := &Equipment{Status: Available, AcquiredAt: now}
	var defaults []MeterInput
	if class != nil {
		e.Description = class.Name
		for _, m := range class.Terms.Meters {
			defaults = append(defaults, MeterInput{Kind: m.Kind})
		}
	}
	if model != nil {
		e.Description = model.FullName()
		if dials := model.Meters.inputs(); len(dials) > 0 {
			defaults = dials
		}
	}
	changes := EquipmentUpdateInput{
		UnitNumber: &in.UnitNumber, Serial: &in.Serial, Description: in.Description,
		ProductClassID: in.ProductClassID, ModelID: in.ModelID, AcquiredAt: in.AcquiredAt,
	}
	if in.Status != "" {
		changes.Status = &in.Status
	}
	if err := e.Change(changes, now); err != nil {
		return nil, nil, err
	}
	if in.Meters == nil {
		in.Meters = defaults
	}
	meters, err := metersOf(in.Meters)
	return e, meters, err
}

// Change applies an input and checks the result.
func (e *Equipment) Change(in EquipmentUpdateInput, now Time) error {
	changeText(&e.UnitNumber, in.UnitNumber)
	changeText(&e.Serial, in.Serial)
	changeText(&e.Description, in.Description)
	change(&e.AcquiredAt, in.AcquiredAt)
	e.UnitKey, e.SerialKey, e.DescriptionKey = Fold(e.UnitNumber), Fold(e.Serial), Fold(e.Description)
	if in.AcquiredAt != nil && e.AcquiredAt > now+Day {
		return refusal.Invalid("acquiredAt", "It is in the future. Give the time that the unit joined the fleet.")
	}
	return refusal.First(
		Required("unitNumber", e.UnitNumber), CheckName("serial", e.Serial), CheckName("description", e.Description),
		changeOptional(&e.ClassID, in.ProductClassID, in.ClearProductClass, "clearProductClass"),
		changeOptional(&e.ModelID, in.ModelID, in.ClearModel, "clearModel"),
		e.changeStatus(in.Status, now),
	)
}

func (e *Equipment) changeStatus(status *EquipmentStatus, now Time) error {
	switch {
	case status == nil || *status == e.Status:
		return nil
	case e.Status == OnRent:
		return refusal.New(refusal.WrongStatus, "status", "Unit %s is on rent. Return or exchange it first.", e.UnitNumber)
	case *status == Retired:
		e.RetiredAt = &now
	case *status == Available || *status == InRepair:
		e.RetiredAt = nil
	default:
		return refusal.Invalid("status", "Give AVAILABLE, IN_REPAIR or RETIRED. Only a contract puts a unit on rent.")
	}
	e.Status = *status
	return nil
}

// EquipmentModelInput adds a model.
type EquipmentModelInput struct {
	Name   string            `json:"name"`
	Make   string            `json:"make,omitempty"`
	Meters []ModelMeterInput `json:"meters,omitempty"`
}

// EquipmentModelUpdateInput changes a model. Nil leaves a field as it is.
type EquipmentModelUpdateInput struct {
	EquipmentModelID ID                `json:"equipmentModelId"`
	Name             *string           `json:"name,omitempty"`
	Make             *string           `json:"make,omitempty"`
	Meters           []ModelMeterInput `json:"meters,omitzero"`
}

// ModelMeterInput is a meter that every unit of a model starts with.
type ModelMeterInput struct {
	Name       *string   `json:"name,omitempty"`
	Code       *string   `json:"code,omitempty"`
	Kind       MeterKind `json:"kind"`
	Digits     *int      `json:"digits,omitempty"`
	Precision  *int      `json:"precision,omitempty"`
	RatePlanID *ID       `json:"ratePlanId,omitempty"`
	Labour     bool      `json:"labour,omitempty"`
}

// Change applies an input and checks the result, but not that its rate plans exist.
func (m *EquipmentModel) Change(in EquipmentModelUpdateInput) error {
	changeText(&m.Name, in.Name)
	changeText(&m.Make, in.Make)
	m.NameKey = Fold(m.Name)
	if err := refusal.First(Required("name", m.Name), CheckName("make", m.Make)); err != nil || in.Meters == nil {
		return err
	}
	inputs := make([]MeterInput, len(in.Meters))
	for i, given := range in.Meters {
		inputs[i] = MeterInput{Name: given.Name, Code: given.Code, Kind: given.Kind, Digits: given.Digits, Precision: given.Precision}
		if !given.Labour {
			continue
		}
		if err := given.checkLabour(); err != nil {
			return refusal.Within(err, "meters", i)
		}
		inputs[i].Name, inputs[i].Precision = cmp.Or(given.Name, new("Labour")), cmp.Or(given.Precision, new(2))
	}
	meters, err := metersOf(inputs)
	m.Meters = make(ModelMeters, len(meters))
	for i, made := range meters {
		m.Meters[i] = ModelMeter{
			Name: made.Name, Code: made.Code, Kind: made.Kind, Digits: made.Digits, Precision: made.Precision,
			Labour: in.Meters[i].Labour, RatePlanID: in.Meters[i].RatePlanID,
		}
	}
	return err
}

func (in ModelMeterInput) checkLabour() error {
	switch {
	case in.Kind.Seconds() == 0:
		return refusal.Invalid("kind", "Labour is time. Choose HOURS or MINUTES.")
	case in.RatePlanID == nil:
		return refusal.Invalid("ratePlanId", "A labour meter exists only on a contract, so it needs a plan. Give one.")
	}
	return nil
}

// FullName puts the make first, unless the name has it or would grow too long.
func (m *EquipmentModel) FullName() string {
	full := m.Make + " " + m.Name
	if strings.HasPrefix(m.NameKey, Fold(m.Make)) || CheckName("", full) != nil {
		return m.Name
	}
	return full
}

// inputs describes the dials that a new unit has.
func (v ModelMeters) inputs() (inputs []MeterInput) {
	for _, m := range v {
		if !m.Labour {
			inputs = append(inputs, MeterInput{Name: &m.Name, Code: &m.Code, Kind: m.Kind, Digits: m.Digits, Precision: &m.Precision})
		}
	}
	return inputs
}
