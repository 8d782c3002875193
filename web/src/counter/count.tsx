// A meter's count, and the reason that a clerk gives when it is below the one before.
import type { CountInput, ReadingReason } from "../generated/api";
import { type Bound, binder } from "../ui/Form";
import { NumberField, SelectField } from "../ui/fields";
import { optional } from "../ui/format";
import { count, unitOf } from "../ui/nouns";
import type { MeterKind } from "../generated/api";

export interface Count {
  value: string;
  reason: ReadingReason | "";
  meterOutEnd: string;
  meterInStart: string;
  credit: string;
}

export interface Dial {
  id: string;
  name: string;
  kind: MeterKind;
  precision: number;
  current: string;
}

export const noCount: Count = { value: "", reason: "", meterOutEnd: "", meterInStart: "0", credit: "" };

export function countInput(meterId: string, { value, reason, meterOutEnd, meterInStart, credit }: Count) {
  const replaced = reason === "NEW_METER" && {
    meterOutEnd: optional(meterOutEnd),
    meterInStart: optional(meterInStart),
  };
  return { meterId, value, reason: reason || undefined, ...replaced, credit: optional(credit) } satisfies CountInput;
}

export const reasons: [ReadingReason, string][] = [
  ["NEW_METER", "The meter was replaced"],
  ["ROLLOVER", "The dial rolled over"],
  ["CORRECTION", "The last reading was wrong"],
];

/** Its name is the path that the count's fields lie under, with the dot. */
type CountProps = Bound<Count> & { meter: Dial };

export const bindCount = ({ name, value, onChange }: Bound<Count>) =>
  binder(value, (change) => onChange({ ...value, ...change }), name);

export function ReplacementFields({ autoFocus, ...props }: CountProps & { autoFocus?: boolean }) {
  const bind = bindCount(props);
  const unit = unitOf[props.meter.kind];
  return (
    <>
      <NumberField label="Old meter stopped at" unit={unit} required autoFocus={autoFocus} {...bind("meterOutEnd")} />
      <NumberField label="New meter started at" unit={unit} {...bind("meterInStart")} />
    </>
  );
}

/** For a "fields" grid. */
export function CountFields({ label, ...props }: CountProps & { label: string }) {
  const { meter, value } = props;
  const bind = bindCount(props);
  return (
    <>
      <NumberField
        label={label}
        unit={unitOf[meter.kind]}
        hint={`Last reading ${count(meter.current, meter)}`}
        required
        {...bind("value")}
      />
      <SelectField label="If it is lower, why?" options={[["", "It is not lower"], ...reasons]} {...bind("reason")} />
      {value.reason === "NEW_METER" && <ReplacementFields {...props} />}
    </>
  );
}
