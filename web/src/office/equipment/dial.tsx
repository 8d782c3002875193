// What a meter is, as the forms of units and of models hold it.
import type { MeterKind } from "../../generated/api";
import type { Binder } from "../../ui/Rows";
import { NumberField, SelectField, TextField } from "../../ui/fields";
import { optional, optionalInt, words } from "../../ui/format";
import { meterKinds } from "../parts";

export const blankDial = { name: "", code: "", kind: "HOURS" as MeterKind, digits: "", precision: "" };

export type Dial = typeof blankDial;

export const dialOf = ({
  name,
  code,
  kind,
  digits,
  precision,
}: {
  name: string;
  code: string;
  kind: MeterKind;
  digits: number | null;
  precision: number;
}): Dial => ({ name, code, kind, digits: String(digits ?? ""), precision: String(precision) });

export const dialInput = ({ name, code, kind, digits, precision }: Dial) => ({
  name: optional(name),
  code,
  kind,
  digits: optionalInt(digits),
  precision: optionalInt(precision),
});

/** For a "fields" grid. */
export function DialFields({ bind, fixedKind }: { bind: Binder<Dial>; fixedKind?: boolean }) {
  const kind = bind("kind");
  return (
    <>
      <SelectField label="It counts" disabled={fixedKind} options={meterKinds} {...kind} />
      <TextField label="Meter name" placeholder={words(kind.value)} {...bind("name")} />
      <TextField label="Id in reading files" {...bind("code")} />
      <NumberField label="Digits on the dial" whole hint="Needed for a rollover." {...bind("digits")} />
      <NumberField label="Decimals" whole placeholder={kind.value === "HOURS" ? "1" : "0"} {...bind("precision")} />
    </>
  );
}
