import { request } from "../api/client";
import { type EquipmentStatus, PickCustomer, PickUnit, type PickedUnitFragment } from "../generated/api";
import { type Choice, Picker, type PickerProps } from "./Picker";

export function CustomerPicker(props: Omit<PickerProps<Choice>, "search">) {
  const search = async (text: string) =>
    (await request(PickCustomer, { text })).customers.nodes.map(({ id, name, number }) => ({
      id,
      label: name,
      detail: number,
    }));
  return <Picker placeholder="Name or number" search={search} {...props} />;
}

export type UnitChoice = Choice & { unit: PickedUnitFragment };

export const unitChoice = (unit: PickedUnitFragment): UnitChoice => ({
  id: unit.id,
  label: unit.unitNumber,
  detail: unit.description,
  unit,
});

export function UnitPicker({
  status,
  ...props
}: Omit<PickerProps<UnitChoice>, "search"> & { status?: EquipmentStatus }) {
  const search = async (text: string) =>
    (await request(PickUnit, { filter: { text, status } })).equipmentList.nodes.map(unitChoice);
  return <Picker placeholder="Scan or type a unit number" search={search} {...props} />;
}
