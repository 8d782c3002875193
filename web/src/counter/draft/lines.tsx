import { useEffect } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import { type ContractLineInput, CounterModelMeters } from "../../generated/api";
import { binder } from "../../ui/Form";
import { NumberField, TextField } from "../../ui/fields";
import { optional } from "../../ui/format";
import { type UnitChoice, UnitPicker } from "../../ui/pickers";
import { Rows } from "../../ui/Rows";
import { MeterFields, type MeterRow, blankMeter, meterInput } from "./meters";

export const blankLine = {
  unit: null as UnitChoice | null,
  description: "",
  quantity: "1",
  baseCharge: "",
  meters: [] as MeterRow[],
};

type Line = typeof blankLine;

export const lineInput = (line: Line): ContractLineInput => ({
  equipmentId: line.unit?.id,
  description: optional(line.description),
  quantity: optional(line.quantity),
  baseCharge: optional(line.baseCharge),
  meters: line.meters.map(meterInput),
});

/** A recurring line: a unit or a service, its base charge and its meters. */
export function LineFields({
  line,
  set,
  path,
  pools,
}: {
  line: Line;
  set: (change: Partial<Line>) => void;
  path: string;
  pools: string[];
}) {
  const bind = binder(line, set, path);
  const choose = (unit: UnitChoice | null) =>
    set({ unit, meters: unit?.unit.meters.map(({ id }) => ({ ...blankMeter, meterId: id })) ?? [] });
  // A unit has no dial for labour, so those meters come from its model.
  const chosen = useQuery(CounterModelMeters, line.unit && { id: line.unit.id }).data?.equipment;
  useEffect(() => {
    const labour = (chosen?.model?.meters ?? []).filter((meter) => meter.labour);
    const missing = labour.filter(({ name }) => !line.meters.some((meter) => meter.name === name));
    const rows = missing.map(({ name, ratePlan }) => ({ ...blankMeter, name, planId: ratePlan?.id ?? "" }));
    if (rows.length > 0) set({ meters: [...line.meters, ...rows] });
  }, [chosen?.id]);
  return (
    <>
      <div class="recurring-line">
        <UnitPicker
          label="Unit"
          placeholder="None for a service"
          status="AVAILABLE"
          {...bind("unit", "equipmentId")}
          onChange={choose}
        />
        <TextField label="Description" required={!line.unit} placeholder={line.unit?.detail} {...bind("description")} />
        <NumberField label="Quantity" {...bind("quantity")} />
        <NumberField label="Base charge" {...bind("baseCharge")} />
      </div>
      <Rows noun="meter" blank={blankMeter} {...bind("meters")}>
        {({ row, set, path }) => (
          <MeterFields meter={row} set={set} path={path} dials={line.unit?.unit.meters ?? []} pools={pools} />
        )}
      </Rows>
    </>
  );
}
