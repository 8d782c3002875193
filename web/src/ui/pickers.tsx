import { invalid, request } from "../api/client";
import { type EquipmentStatus, PickCustomer, PickUnit, type PickedUnitFragment } from "../generated/api";
import { type Choice, Picker, type PickerProps } from "./Picker";
import { words } from "./format";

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
  async function search(text: string) {
    const { equipment: named, equipmentList } = await request(PickUnit, {
      filter: { text, status },
      text,
      typed: !!text,
    });
    if (!named) return equipmentList.nodes.map(unitChoice);
    // A scan of EX-1, which is out, must not take EX-10 instead.
    if (status && named.status !== status)
      throw invalid("", `${named.unitNumber} is ${words(named.status).toLowerCase()}.`);
    return [
      { ...unitChoice(named), exact: true },
      ...equipmentList.nodes.filter(({ id }) => id !== named.id).map(unitChoice),
    ];
  }
  return <Picker scans placeholder="Scan or type a unit number" search={search} {...props} />;
}
