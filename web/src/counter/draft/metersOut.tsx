import type { Bound } from "../../ui/Form";
import { NumberField } from "../../ui/fields";
import { quantity } from "../../ui/format";
import { unitOf } from "../../ui/nouns";
import type { Dial } from "../count";

/** Counts by meter id, where they differ from the last reading. */
export type MetersOut = Record<string, string>;

export const lastReadings: MetersOut = {};

export const metersOutInput = (dials: Dial[], typed: MetersOut) =>
  dials.flatMap(({ id }) => (typed[id] ? [{ meterId: id, value: typed[id] }] : []));

/** among lists all the meters of the input, where only some of them are shown here. */
export function MetersOutFields({
  dials,
  among = dials,
  name,
  value,
  onChange,
}: Bound<MetersOut> & { dials: Dial[]; among?: Dial[] }) {
  const order = metersOutInput(among, value).map(({ meterId }) => meterId);
  return (
    <>
      {dials.map((dial) => (
        <NumberField
          key={dial.id}
          label={`Meter out: ${dial.name}`}
          unit={unitOf[dial.kind]}
          placeholder={quantity(dial.current, dial.precision)}
          hint="Empty takes the last reading."
          name={`${name}.${order.includes(dial.id) ? order.indexOf(dial.id) : `meter-${dial.id}`}.value`}
          value={value[dial.id] ?? ""}
          onChange={(count) => onChange({ ...value, [dial.id]: count })}
        />
      ))}
    </>
  );
}
