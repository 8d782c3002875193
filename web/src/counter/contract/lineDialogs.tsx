import { mutate } from "../../api/mutate";
import {
  ContractExchange,
  ContractExchangeDifference,
  ContractRemoveLine,
  ContractRemoveOffRent,
  ContractRemoveOffRentDifference,
  ContractSetOffRent,
  ContractSetOffRentDifference,
} from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, DateTimeField, NumberField, TextField } from "../../ui/fields";
import { dateTime, instantOf, optional, wallClock } from "../../ui/format";
import { type UnitChoice, UnitPicker } from "../../ui/pickers";
import { type Count, CountFields, countInput, noCount } from "../count";
import { MetersOutFields, lastReadings, metersOutInput } from "../draft/metersOut";
import { useOpen } from "../../ui/useOpen";
import { RestatingDialog } from "./RestatingDialog";
import type { OnLine } from "./dialogs";
import { lineName } from "./names";

export function Exchange({ line, onClose }: OnLine) {
  const dials = line.meters.flatMap(({ meter, endsAt }) => (meter && !meter.labour && !endsAt ? [meter] : []));
  const { values, set, bind } = useFields({
    metersIn: dials.map((): Count => noCount),
    needsRepair: false,
    unit: null as UnitChoice | null,
    metersOut: lastReadings,
    at: "",
  });
  const newDials = values.unit?.unit.meters ?? [];
  const input = {
    lineId: line.id,
    at: optional(values.at),
    equipmentId: values.unit?.id,
    metersIn: dials.map((dial, i) => countInput(dial.id, values.metersIn[i]!)),
    metersOut: metersOutInput(newDials, values.metersOut),
    needsRepair: values.needsRepair,
  };
  return (
    <RestatingDialog
      title={`Exchange ${line.equipment?.unitNumber}`}
      submit="Exchange"
      done="Exchanged."
      onClose={onClose}
      preview={ContractExchangeDifference}
      variables={{ input }}
      onSubmit={(previewToken, confirm) => mutate(ContractExchange, { input: { ...input, previewToken, confirm } })}
    >
      <p class="muted">Dates, rates and allowance stay, and the usage of both units is added up.</p>
      <div class="fields">
        {dials.map((dial, i) => (
          <CountFields
            key={dial.id}
            label={`Meter in: ${dial.name}`}
            meter={dial}
            name={`metersIn.${i}.`}
            value={values.metersIn[i]!}
            onChange={(count) => set({ metersIn: values.metersIn.with(i, count) })}
          />
        ))}
        <Checkbox wide label={`${line.equipment?.unitNumber} needs repair`} {...bind("needsRepair")} />
        <UnitPicker
          wide
          label="Unit going out"
          required
          status="AVAILABLE"
          hint={values.unit?.detail}
          {...bind("unit", "equipmentId")}
        />
        <MetersOutFields dials={newDials} {...bind("metersOut")} />
        <DateTimeField label="Exchanged at" hint="Empty means now." {...bind("at")} />
      </div>
    </RestatingDialog>
  );
}

type Span = OnLine["line"]["offRent"][number];

export function OffRent({ contract, line, span, onClose }: OnLine & { span?: Span }) {
  const open = useOpen();
  const now = instantOf(wallClock(Date.now()));
  // On a line that is back, now lies outside the rental.
  const [from, to] = line.inAt ? ["", line.inAt] : [now, now];
  const { values, bind } = useFields({
    from: span?.from ?? from,
    to: span ? (span.to ?? to) : "",
    percent: span?.percent ?? "100",
    reason: span?.reason ?? "",
  });
  const input = { ...values, lineId: line.id, to: optional(values.to) };
  return (
    <RestatingDialog
      title={`Off rent: ${lineName(line)}`}
      submit="Save"
      done="Off-rent time saved."
      onClose={onClose}
      extra={
        span && (
          <button type="button" class="button quiet" onClick={open(RemoveOffRent, { contract, line, span })}>
            Remove it
          </button>
        )
      }
      preview={ContractSetOffRentDifference}
      variables={{ input }}
      onSubmit={(previewToken) => mutate(ContractSetOffRent, { input: { ...input, previewToken } })}
    >
      <div class="fields">
        <DateTimeField label="From" required disabled={!!span} {...bind("from")} />
        <DateTimeField
          label="Until"
          hint={line.inAt ? `It came back on ${dateTime(line.inAt)}.` : "Leave it empty while it lasts."}
          {...bind("to")}
        />
        <NumberField label="Part that is free" unit="%" required {...bind("percent")} />
        <TextField label="Why" suggestions={["Rain", "Breakdown", "Site closed"]} {...bind("reason")} />
      </div>
    </RestatingDialog>
  );
}

const RemoveOffRent = ({ line, span, onClose }: OnLine & { span: Span }) => (
  <RestatingDialog
    danger
    title="Remove the off-rent time?"
    submit="Remove"
    done="Removed."
    onClose={onClose}
    preview={ContractRemoveOffRentDifference}
    variables={{ id: line.id, from: span.from }}
    onSubmit={() => mutate(ContractRemoveOffRent, { id: line.id, from: span.from })}
  >
    <p>That time is charged again.</p>
  </RestatingDialog>
);

export const RemoveLine = ({ line, onClose }: OnLine) => (
  <FormDialog
    danger
    title="Remove the line?"
    submit="Remove"
    done="Removed."
    onClose={onClose}
    onSubmit={() => mutate(ContractRemoveLine, { id: line.id })}
  >
    <p>{lineName(line)} comes off this draft.</p>
  </FormDialog>
);
