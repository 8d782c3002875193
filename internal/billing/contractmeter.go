package billing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// AddContractMeter adds a meter to a line, or a pool to a contract.
func (b *Book) AddContractMeter(in rental.ContractMeterAddInput) (*rental.ContractMeter, error) {
	c, err := b.Contract(in.ContractID, rental.Draft, rental.Open)
	if err != nil {
		return nil, err
	}
	var l *rental.ContractLine
	if in.LineID != nil {
		if l = b.Lines[*in.LineID]; l == nil || l.ContractID != c.ID || l.InAt != nil {
			return nil, refusal.New(refusal.NotFound, "lineId", "Contract %s has no such running line. Choose one of its own.", c.Number)
		}
	}
	m, err := b.draftMeter(c, l, in.Meter)
	if err != nil || c.Status == rental.Draft {
		return m, refusal.Within(err, "meter")
	}
	at, err := b.moment("from", in.From)
	if err := refusal.First(err, b.inTerm("from", c, at)); err != nil {
		return nil, err
	}
	b.startMeter(m, at)
	b.changed(c, "Meter "+m.Name+" added")
	if l == nil {
		return m, nil
	}
	if err := b.afterOut("from", l, at); err != nil {
		return nil, err
	}
	out, _ := b.counts("", nil, nil, entry{source: rental.FromCheckOut, confirm: in.Confirm})
	if in.MeterOut != nil && !in.Meter.Labour {
		out.given[*m.MeterID] = givenCount{CountInput: rental.CountInput{Value: *in.MeterOut}, field: "meterOut"}
	}
	if err := b.startReading(m, b.Meters[*m.MeterID], at, out); err != nil {
		return nil, err
	}
	b.markLateMembers(c, []*rental.ContractMeter{m})
	return m, b.restateAndPost(c)
}

// draftMeter adds a meter to a line or, with no line, a pool.
func (b *Book) draftMeter(c *rental.Contract, l *rental.ContractLine, in rental.ContractMeterInput) (*rental.ContractMeter, error) {
	if len(b.meters[c.ID]) >= MaxContractMeters {
		return nil, refusal.New(refusal.LimitExceeded, "", "A contract has at most %d meters. Use several under a master contract.", MaxContractMeters)
	}
	m := &rental.ContractMeter{ID: b.nextID(), ContractID: c.ID, Weight: decimal.NewFromInt(1), ShortfallOnly: in.ShortfallOnly}
	if l == nil {
		if in.MeterID != nil || in.Labour {
			return nil, refusal.Invalid("meterId", "A pool reads no meter itself. Add the meter to a line, and name the pool there.")
		}
		m.Kind, m.Precision = or(in.Kind, rental.Uses), or(in.Precision, 0)
		if err := refusal.First(b.nameMeter(m, or(in.Name, "")), calc.CheckDial(nil, m.Precision)); err != nil {
			return nil, err
		}
	} else {
		if l.Counted() || l.WantsUnits() {
			return nil, refusal.Invalid("", "%s has no unit, and so no meter. Leave the meter out.", l.Description)
		}
		meter, err := b.meterFor(l, in)
		if err != nil {
			return nil, err
		}
		m.LineID, m.MeterID, m.Name, m.Kind, m.Precision = &l.ID, &meter.ID, meter.Name, meter.Kind, meter.Precision
		if in.RatePlanID == nil && in.Plan == nil {
			in.RatePlanID = b.modelPlan(meter)
		}
	}
	if in.RatePlanID == nil && in.Plan == nil && in.Pool != nil {
		in.Plan = &rental.Plan{AllowancePer: rental.PerPeriod, Price: calc.MeterPrice{PerUnit: new(decimal.Zero)}}
	}
	if err := refusal.First(b.setPlan(m, in.RatePlanID, in.Plan), b.setPool(m, in.Pool, in.Weight), setLimits(m, in.WarningLevel, in.Maximum)); err != nil {
		return nil, err
	}
	b.addMeter(m)
	return m, nil
}

func (b *Book) addMeter(m *rental.ContractMeter) {
	b.ContractMeters[m.ID], b.meters[m.ContractID] = m, append(b.meters[m.ContractID], m)
	if m.PoolID != nil {
		b.members[*m.PoolID] = append(b.members[*m.PoolID], m)
	}
}

// meterFor finds the unit's meter that the input names, or makes a labour meter.
func (b *Book) meterFor(l *rental.ContractLine, in rental.ContractMeterInput) (meter *rental.Meter, err error) {
	switch {
	case in.Labour:
		meter = &rental.Meter{ID: b.nextID(), Name: strings.TrimSpace(or(in.Name, "Labour")), Kind: or(in.Kind, rental.Hours), Precision: or(in.Precision, 2), Labour: true}
		if meter.Kind.Seconds() == 0 {
			return nil, refusal.Invalid("kind", "Labour is time. Choose HOURS or MINUTES.")
		}
		b.Meters[meter.ID] = meter
		return meter, refusal.First(rental.Required("name", meter.Name), calc.CheckDial(nil, meter.Precision))
	case l.EquipmentID == nil:
		return nil, refusal.Invalid("labour", "A line with no unit has no meter to read. Set labour, or give the line a unit.")
	case in.MeterID != nil:
		if meter = b.Meters[*in.MeterID]; !slices.Contains(b.metersOnLines(l), meter) {
			return nil, refusal.New(refusal.NotFound, "meterId", "%s has no such meter. Choose one of: %s.", b.unitNumber(l.EquipmentID), meterNames(b.metersOnLines(l)))
		}
	default:
		if meter, err = b.unitMeter(b.Equipment[*l.EquipmentID], "name", cmp.Or(in.Name, (*string)(in.Kind))); err != nil {
			return nil, err
		}
	}
	if slices.ContainsFunc(b.lineMeters(l), func(o *rental.ContractMeter) bool { return is(o.MeterID, meter.ID) && o.EndsAt == nil }) {
		return nil, refusal.New(refusal.Taken, "meterId", "%s is billed on this line already. Change that meter instead.", b.meterName(meter))
	}
	return meter, nil
}

// modelMeters describes the meters that a unit's model has plans for, labour included.
func (b *Book) modelMeters(unit *rental.Equipment) (meters []rental.ContractMeterInput) {
	model := b.Models[or(unit.ModelID, 0)]
	if model == nil {
		return nil
	}
	for _, m := range b.liveMeters(unit.ID) {
		if b.modelPlan(m) != nil {
			meters = append(meters, rental.ContractMeterInput{MeterID: &m.ID})
		}
	}
	for _, m := range model.Meters {
		if m.Labour {
			meters = append(meters, rental.ContractMeterInput{Labour: true, Name: &m.Name, Kind: &m.Kind, Precision: &m.Precision, RatePlanID: m.RatePlanID})
		}
	}
	return meters
}

// modelPlan gives the rate plan that a unit's model names for a meter, or nil.
func (b *Book) modelPlan(meter *rental.Meter) *rental.ID {
	if meter.EquipmentID == nil {
		return nil
	}
	if model := b.Models[or(b.Equipment[*meter.EquipmentID].ModelID, 0)]; model != nil {
		for _, m := range model.Meters {
			if !m.Labour && rental.Fold(m.Name) == rental.Fold(meter.Name) {
				return m.RatePlanID
			}
		}
	}
	return nil
}

func (b *Book) nameMeter(m *rental.ContractMeter, name string) error {
	m.Name = strings.TrimSpace(name)
	if other := b.poolNamed(m.ContractID, m.Name); m.IsPool() && other != nil && other != m {
		return refusal.New(refusal.Taken, "name", "The contract has a pool named %q already. Choose another name.", m.Name)
	}
	return rental.Required("name", m.Name)
}

func (b *Book) poolNamed(contractID rental.ID, name string) *rental.ContractMeter {
	for _, m := range b.meters[contractID] {
		if m.IsPool() && m.EndsAt == nil && rental.Fold(m.Name) == rental.Fold(name) {
			return m
		}
	}
	return nil
}

// setPlan copies a plan. A named one is copied again, with its price changes, when the meter starts.
func (b *Book) setPlan(m *rental.ContractMeter, ratePlanID *rental.ID, own *rental.Plan) error {
	switch {
	case (ratePlanID == nil) == (own == nil):
		return refusal.Invalid("plan", "Say how %s is priced: by ratePlanId or by plan, but not both.", m.Name)
	case own != nil:
		if err := own.Check(b.Company); err != nil {
			return refusal.Within(err, "plan")
		}
		m.Plan = *own
	default:
		named, err := find(b.Plans, "ratePlanId", "rate plan", *ratePlanID)
		if err != nil {
			return err
		}
		if m.Plan = named.Plan; m.StartsAt == nil {
			m.Plan.PriceChanges = nil
		}
	}
	m.RatePlanID, m.RentAllowance = ratePlanID, false
	return checkShortfall(m)
}

func checkShortfall(m *rental.ContractMeter) error {
	other := func(c rental.PriceChange) bool { return c.Price != nil && c.Price.MinimumVolume == nil }
	if m.ShortfallOnly && (!m.IsPool() || m.Plan.Price.MinimumVolume == nil || slices.ContainsFunc(m.Plan.PriceChanges, other)) {
		return refusal.Invalid("shortfallOnly", "Only a pool with a minimum-volume price has a shortfall. Give it one, or leave this off.")
	}
	return nil
}

func setLimits(m *rental.ContractMeter, warningLevel, maximum *decimal.Decimal) error {
	limit := func(given, old *decimal.Decimal) *decimal.Decimal {
		if given != nil && given.IsZero() {
			return nil
		}
		return cmp.Or(given, old)
	}
	m.WarningLevel, m.Maximum = limit(warningLevel, m.WarningLevel), limit(maximum, m.Maximum)
	return refusal.First(calc.IfGiven(calc.CheckQuantity, "warningLevel", m.WarningLevel), calc.IfGiven(calc.CheckQuantity, "maximum", m.Maximum))
}
