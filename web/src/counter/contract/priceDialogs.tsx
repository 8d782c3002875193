import { useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import {
  ContractAddMeter,
  ContractAddMeterDifference,
  ContractCancelPrice,
  ContractChangePrice,
  ContractDeleteMeter,
  ContractRetireMeter,
  ContractRetireMeterDifference,
  ContractUpdateMeter,
  ContractUpdateMeterDifference,
} from "../../generated/api";
import { Dialog, FormDialog } from "../../ui/Dialog";
import { Form, useFields } from "../../ui/Form";
import { Notes } from "../../ui/Notes";
import { Checkbox, DateField, DateTimeField, NumberField, TextField } from "../../ui/fields";
import { date, money, optional, today } from "../../ui/format";
import { Tabs } from "../../ui/layout";
import { unitOf } from "../../ui/nouns";
import { PriceFields, blankPrice, priceInput, priceOf } from "../../ui/price";
import { toast } from "../../ui/toast";
import { CountFields, countInput, noCount } from "../count";
import {
  MeterFields,
  PlanFields,
  PoolChoice,
  PoolFields,
  blankMeter,
  meterInput,
  planInput,
  poolInput,
} from "../draft/meters";
import type { Closable } from "../../ui/useOpen";
import { RestatingDialog } from "./RestatingDialog";
import type { OnContract, OnLine, OnMeter } from "./dialogs";
import { lineName, poolNames } from "./names";

/** Changes one meter's price, one line's base charge or, with neither, everything on the contract. */
export function PriceChange({ contract, line, meter, onClose }: OnContract & Partial<OnLine & OnMeter>) {
  const { values, bind } = useFields({
    from: contract.nextBillOn ?? today(),
    by: line || meter ? "price" : "percent",
    percent: "",
    yearly: false,
    baseCharge: "",
    included: "",
    price: meter ? priceOf(meter.currentPrice) : blankPrice,
  });
  const { from, percent, yearly, baseCharge } = values;
  const byPercent = values.by === "percent";
  const allowance = meter && !meter.rentAllowance && values.price.form !== "minimumVolume";
  const newPrice = { price: priceInput(values.price), included: allowance ? optional(values.included) : undefined };
  const input = {
    ...(meter ? { contractMeterId: meter.id } : line ? { lineId: line.id } : { contractId: contract.id }),
    change: { from, ...(byPercent ? { percent, yearly } : meter ? newPrice : { baseCharge }) },
  };
  const [notes, setNotes] = useState<string[]>([]);

  async function schedule() {
    const { notes } = await mutate(ContractChangePrice, { input });
    if (notes.length > 0) return setNotes(notes);
    onClose();
    toast("Price change scheduled.");
  }

  if (notes.length > 0) {
    return (
      <Dialog key="notes" title="Price change scheduled" onClose={onClose}>
        <Notes notes={notes} />
        <div class="form-actions">
          <button class="button primary" onClick={onClose}>
            Done
          </button>
        </div>
      </Dialog>
    );
  }
  return (
    <Dialog title={`Price change: ${meter?.name ?? (line ? lineName(line) : "the whole contract")}`} onClose={onClose}>
      <Form submit="Schedule it" onSubmit={schedule} onCancel={onClose}>
        {(line || meter) && (
          <Tabs
            label="Change"
            options={[
              ["price", "To a new price"],
              ["percent", "By a percentage"],
            ]}
            {...bind("by")}
          />
        )}
        <div class="fields">
          <DateField
            label="From"
            required
            hint="For periods that start on or after it and are not yet billed."
            {...bind("from")}
          />
          {byPercent && (
            <NumberField label="Change by" unit="%" required hint="Negative for a cut." {...bind("percent")} />
          )}
          {byPercent && <Checkbox wide label="And again every year" {...bind("yearly")} />}
          {!byPercent && line && (
            <NumberField
              label="New base charge"
              required
              hint={`Now ${money(line.currentBaseCharge)}`}
              {...bind("baseCharge")}
            />
          )}
          {!byPercent && allowance && (
            <NumberField label="Units included" hint="Empty keeps the allowance." {...bind("included")} />
          )}
          {!byPercent && meter && <PriceFields {...bind("price")} />}
        </div>
      </Form>
    </Dialog>
  );
}

export function CancelPriceChange({
  onClose,
  ...change
}: Closable & { lineId?: string; contractMeterId?: string; from: string }) {
  return (
    <FormDialog
      danger
      title="Take the price change back?"
      submit="Take it back"
      done="Taken back."
      onClose={onClose}
      onSubmit={() => mutate(ContractCancelPrice, change)}
    >
      <p>The price will not change on {date(change.from)}.</p>
    </FormDialog>
  );
}

/** Adds a meter to a line or, with no line, a pool. */
export function AddMeter({ contract, line, onClose }: OnContract & Partial<OnLine>) {
  const dials =
    line?.equipment?.meters.filter(({ id }) => !line.meters.some(({ meter, endsAt }) => meter?.id === id && !endsAt)) ??
    [];
  const { values, set, bind } = useFields({ ...blankMeter, meterId: dials[0]?.id ?? "", from: "", meterOut: "" });
  const fields = { meter: values, set, path: "meter." };
  const input = {
    contractId: contract.id,
    lineId: line?.id,
    meter: line ? meterInput(values) : poolInput(values),
    from: optional(values.from),
    meterOut: values.meterId ? optional(values.meterOut) : undefined,
  };
  return (
    <RestatingDialog
      wide
      title={line ? `Add a meter to ${lineName(line)}` : "Add a pool"}
      submit="Add"
      done="Added."
      onClose={onClose}
      preview={ContractAddMeterDifference}
      variables={{ input }}
      onSubmit={(previewToken, confirm) => mutate(ContractAddMeter, { input: { ...input, previewToken, confirm } })}
    >
      {line ? <MeterFields dials={dials} pools={poolNames(contract)} {...fields} /> : <PoolFields {...fields} />}
      {contract.status === "OPEN" && (
        <div class="fields">
          <DateTimeField label="Billed from" hint="Empty means now." {...bind("from")} />
          {values.meterId && (
            <NumberField label="Meter out" hint="Empty takes the last reading." {...bind("meterOut")} />
          )}
        </div>
      )}
    </RestatingDialog>
  );
}

export function EditMeter({ contract, meter, onClose }: OnMeter) {
  const { values, set, bind } = useFields({
    ...blankMeter,
    name: meter.name,
    pool: meter.pool?.name ?? "",
    weight: meter.weight,
    price: priceOf(meter.currentPrice),
    included: meter.plan.included,
    allowancePer: meter.plan.allowancePer,
    minimumCharge: meter.plan.minimumCharge ?? "",
    wholeBounds: meter.plan.wholeBounds,
    warningLevel: meter.warningLevel ?? "",
    maximum: meter.maximum ?? "",
    poolFrom: "",
  });
  const fields = { meter: values, set, path: "" };
  const poolable = !meter.isPool && !meter.rentAllowance;
  const pools = poolNames(contract);
  const datable = poolable && pools.length > 0 && contract.status === "OPEN";
  // New prices replace the whole plan, so what the form does not show goes along.
  const { taxCode, salesAccount, undersAccount, oversAccount, descriptionTemplate } = meter.plan;
  const booking = { taxCode, salesAccount, undersAccount, oversAccount, descriptionTemplate };
  const { plan, ratePlanId } = planInput(values);
  const input = {
    contractMeterId: meter.id,
    name: values.name,
    warningLevel: values.warningLevel || "0",
    maximum: values.maximum || "0",
    ...(poolable && { pool: values.pool, weight: values.weight || "1", poolFrom: optional(values.poolFrom) }),
    ratePlanId,
    plan: plan && { ...booking, ...plan },
  };
  const unit = unitOf[meter.kind];
  return (
    <RestatingDialog
      wide
      title={`Edit ${meter.name}`}
      submit="Save"
      done="Saved."
      onClose={onClose}
      preview={ContractUpdateMeterDifference}
      variables={{ input }}
      onSubmit={(previewToken) => mutate(ContractUpdateMeter, { input: { ...input, previewToken } })}
    >
      <div class="fields">
        <TextField label="Name on invoices" required {...bind("name")} />
        <NumberField label="Warning level" unit={unit} hint="Usage in one period." {...bind("warningLevel")} />
        <NumberField label="Maximum" unit={unit} hint="Beyond it a reading must be confirmed." {...bind("maximum")} />
        {poolable && <PoolChoice pools={pools} {...fields} />}
        {datable && (
          <DateField
            label="Pool change from"
            hint="From the period that this day lies in. Empty leaves billed periods alone."
            {...bind("poolFrom")}
          />
        )}
        {!meter.lastCharge && <PlanFields unchosen="As it is" {...fields} />}
      </div>
    </RestatingDialog>
  );
}

export function RetireMeter({ meter, onClose }: OnMeter) {
  const dial = meter.meter?.labour ? null : meter.meter;
  const { values, bind } = useFields({ reading: noCount, at: "" });
  const input = {
    contractMeterId: meter.id,
    at: optional(values.at),
    reading: dial && countInput(dial.id, values.reading),
  };
  return (
    <RestatingDialog
      danger
      title={`Stop billing ${meter.name}`}
      submit="Stop billing it"
      done="Its billing has ended."
      onClose={onClose}
      preview={ContractRetireMeterDifference}
      variables={{ input }}
      onSubmit={(previewToken, confirm) => mutate(ContractRetireMeter, { input: { ...input, previewToken, confirm } })}
    >
      <p class="muted">Its last charge waits for the next invoice.</p>
      <div class="fields">
        {dial && <CountFields label="Final reading" meter={dial} {...bind("reading", "reading.")} />}
        <DateTimeField label="Ends at" hint="Empty means now." {...bind("at")} />
      </div>
    </RestatingDialog>
  );
}

export const DeleteMeter = ({ meter, onClose }: OnMeter) => (
  <FormDialog
    danger
    title={`Delete ${meter.name}?`}
    submit="Delete"
    done="Deleted."
    onClose={onClose}
    onSubmit={() => mutate(ContractDeleteMeter, { id: meter.id })}
  >
    <p>This contract will not bill it.</p>
  </FormDialog>
);
