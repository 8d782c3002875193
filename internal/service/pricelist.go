package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// CreateProductClass adds a product class.
func (s *Service) CreateProductClass(ctx context.Context, in rental.ProductClassInput, key *string) (*rental.ProductClass, error) {
	fill := changeClass(rental.ProductClassUpdateInput{Code: &in.Code, Name: &in.Name, Terms: &in.Terms, Owned: in.Owned})
	return classRecord.create(ctx, s, "productClassCreate", key, in, fill)
}

// UpdateProductClass changes a class for the lines that go out from now on.
func (s *Service) UpdateProductClass(ctx context.Context, in rental.ProductClassUpdateInput, key *string) (*rental.ProductClass, error) {
	return classRecord.update(ctx, s, "productClassUpdate", key, in, in.ProductClassID, changeClass(in))
}

func changeClass(in rental.ProductClassUpdateInput) func(*work, *rental.ProductClass, *rental.Company) error {
	return func(w *work, c *rental.ProductClass, company *rental.Company) error {
		wasCounted := c.Counted()
		if err := c.Change(in, company); err != nil {
			return err
		}
		if c.ID != 0 && c.Counted() != wasCounted {
			if err := refuseUsedClass(w, c); err != nil {
				return err
			}
		}
		return classRecord.unique(w, c, db.ProductClassByCode, "code", c.Code)
	}
}

// refuseUsedClass keeps machines and counted items out of one class.
func refuseUsedClass(w *work, c *rental.ProductClass) error {
	user, err := w.tx.ProductClassUser(c.ID)
	if err != nil || user == "" {
		return err
	}
	return refusal.New(refusal.WrongStatus, "owned", "A class cannot change between machines and counted items while %s has it. Add a new class.", user)
}

// DeleteProductClass deletes a class that no unit or contract has.
func (s *Service) DeleteProductClass(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return classRecord.remove(ctx, s, "productClassDelete", key, id, (*db.Tx).ProductClassUser)
}

// CreateRatePlan adds a rate plan.
func (s *Service) CreateRatePlan(ctx context.Context, in rental.RatePlanInput, key *string) (*rental.RatePlan, error) {
	return planRecord.create(ctx, s, "ratePlanCreate", key, in, changePlan(rental.RatePlanUpdateInput{Name: &in.Name, Plan: &in.Plan}))
}

// UpdateRatePlan changes a plan for the contracts that open from now on.
func (s *Service) UpdateRatePlan(ctx context.Context, in rental.RatePlanUpdateInput, key *string) (*rental.RatePlan, error) {
	return planRecord.update(ctx, s, "ratePlanUpdate", key, in, in.RatePlanID, changePlan(in))
}

func changePlan(in rental.RatePlanUpdateInput) func(*work, *rental.RatePlan, *rental.Company) error {
	return func(w *work, p *rental.RatePlan, company *rental.Company) error {
		if err := p.Change(in, company); err != nil {
			return err
		}
		return planRecord.unique(w, p, db.RatePlanByName, "name", p.Name)
	}
}

// DeleteRatePlan deletes a plan that no model or contract has.
func (s *Service) DeleteRatePlan(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return planRecord.remove(ctx, s, "ratePlanDelete", key, id, (*db.Tx).RatePlanUser)
}

// CreateEquipmentModel adds an equipment model.
func (s *Service) CreateEquipmentModel(ctx context.Context, in rental.EquipmentModelInput, key *string) (*rental.EquipmentModel, error) {
	fill := changeModel(rental.EquipmentModelUpdateInput{Name: &in.Name, Make: &in.Make, Meters: in.Meters})
	return modelRecord.create(ctx, s, "equipmentModelCreate", key, in, fill)
}

// UpdateEquipmentModel changes a model. Its units keep their meters.
func (s *Service) UpdateEquipmentModel(
	ctx context.Context, in rental.EquipmentModelUpdateInput, key *string,
) (*rental.EquipmentModel, error) {
	return modelRecord.update(ctx, s, "equipmentModelUpdate", key, in, in.EquipmentModelID, changeModel(in))
}

func changeModel(in rental.EquipmentModelUpdateInput) func(*work, *rental.EquipmentModel, *rental.Company) error {
	return func(w *work, m *rental.EquipmentModel, _ *rental.Company) error {
		if err := m.Change(in); err != nil {
			return err
		}
		for i, meter := range m.Meters {
			if err := planRecord.exists(w, db.RatePlanByID, "ratePlanId", meter.RatePlanID); err != nil {
				return refusal.Within(err, "meters", i)
			}
		}
		return modelRecord.unique(w, m, db.EquipmentModelByName, "name", m.Name)
	}
}

// DeleteEquipmentModel deletes a model that no unit has.
func (s *Service) DeleteEquipmentModel(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return modelRecord.remove(ctx, s, "equipmentModelDelete", key, id, (*db.Tx).EquipmentModelUser)
}
