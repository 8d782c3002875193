// A batch's row, as the grid and the edit list both show and mend it.
import { mutate } from "../../api/mutate";
import {
  type BatchRowStatus,
  type OfficeAvailableFragment,
  type OfficeBatchFragment,
  OfficeEditBatch,
  OfficePostBatch,
  type OfficeRowFragment,
  type ReadingBatchEditInput,
} from "../../generated/api";
import { navigate } from "../../shell/router";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, DateField, NumberField, SelectField, TextField } from "../../ui/fields";
import { isZero, optional, plural, quantity, wallClock, words } from "../../ui/format";
import { Badge, type Tone } from "../../ui/layout";
import { Notice } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { attempt } from "../parts";
import { onPage } from "./cure";

const tones: Record<BatchRowStatus, Tone> = {
  UNCHECKED: "plain",
  READY: "good",
  WARNING: "warn",
  EXCEPTION: "bad",
  REPEAT: "plain",
  POSTED: "info",
  DROPPED: "plain",
  PASSED_OVER: "plain",
};

export const RowBadge = ({ status }: OfficeRowFragment) => <Badge tone={tones[status]}>{words(status)}</Badge>;

export const isOpen = ({ status }: Pick<OfficeBatchFragment, "status">) =>
  status === "PENDING" || status === "PARTLY_POSTED";

export const editBatch = (input: ReadingBatchEditInput) => mutate(OfficeEditBatch, { input });

/** The unders, overs and service credits that the open period may use. */
export function Available({ running }: { running?: OfficeAvailableFragment | null }) {
  const balances = [
    [running?.undersAvailable, "unders"],
    [running?.oversAvailable, "overs"],
    [running?.serviceCredits, "credits"],
  ].filter(([units]) => !isZero(units));
  if (balances.length === 0) return <span class="muted">{quantity(null)}</span>;
  return (
    <>
      {balances.map(([units, name]) => (
        <div key={name}>
          {quantity(units)} <span class="muted">{name}</span>
        </div>
      ))}
    </>
  );
}

export function RowActions({ batchId, row }: { batchId: string; row: OfficeRowFragment }) {
  const open = useOpen();
  if (row.status === "POSTED") return null;
  const name = `${row.meter?.equipment?.unitNumber ?? row.equipmentText} ${row.meter?.name ?? row.meterText}`;
  return (
    <>
      {row.status === "WARNING" && (
        <button
          class="button"
          aria-label={`Confirm ${name}`}
          onClick={attempt(() => editBatch({ batchId, confirm: [row.position] }))}
        >
          Confirm
        </button>
      )}
      <button class="button quiet" aria-label={`Edit ${name}`} onClick={open(EditRow, { batchId, row })}>
        Edit
      </button>
    </>
  );
}

function EditRow({ batchId, row, onClose }: Closable & { batchId: string; row: OfficeRowFragment }) {
  const before = {
    unitNumber: row.meter?.equipment?.unitNumber ?? row.equipmentText,
    meter: row.meter?.name ?? row.meterText,
    value: row.value ?? "",
    readOn: row.readAt ? wallClock(row.readAt).slice(0, 10) : "",
    reason: row.reason ?? ("" as const),
    meterOutEnd: row.meterOutEnd ?? "",
    meterInStart: row.meterInStart ?? "",
    credit: row.credit,
    serviceCredits: row.serviceCredits,
  };
  const { values, bind } = useFields(before);
  const { position } = row;
  // An ambiguous row is settled by giving its reading and its date outright.
  const changed = (name: keyof typeof before) =>
    values[name] === before[name] && row.problem !== "AMBIGUOUS" ? undefined : optional(values[name]);
  const change = {
    position,
    unitNumber: changed("unitNumber"),
    meter: changed("meter"),
    value: changed("value"),
    readOn: changed("readOn"),
    credit: values.credit || "0",
    serviceCredits: can("BILLING") ? values.serviceCredits || "0" : undefined,
    reason: values.reason || undefined,
    clearReason: !values.reason,
    ...(values.reason === "NEW_METER" && { meterOutEnd: values.meterOutEnd, meterInStart: values.meterInStart || "0" }),
  };
  return (
    <FormDialog
      title={row.line ? `Line ${row.line}` : `${before.unitNumber} ${before.meter}`}
      submit="Check it again"
      onClose={onClose}
      onSubmit={() => editBatch({ batchId, change: [change] })}
      extra={
        row.status !== "DROPPED" && (
          <button
            type="button"
            class="button quiet"
            onClick={attempt(() => editBatch({ batchId, drop: [position] }).then(onClose))}
          >
            Drop this row
          </button>
        )
      }
    >
      {row.cause && (
        <Notice tone={tones[row.status]}>
          {row.cause} {onPage(row.cure)}
        </Notice>
      )}
      <div class="fields">
        {row.line !== null && (
          <>
            <TextField label="Unit number or serial" required {...bind("unitNumber")} />
            <TextField label="Meter" {...bind("meter")} />
          </>
        )}
        <NumberField
          label="Reading"
          required={row.action === "RECORD"}
          hint={row.valueText && `The file has ${row.valueText}`}
          {...bind("value")}
        />
        <DateField label="Read on" {...bind("readOn")} />
        <SelectField
          label="The dial"
          options={[
            ["", "Counted on"],
            ["ROLLOVER", "Rolled over"],
            ["NEW_METER", "Was replaced"],
          ]}
          {...bind("reason")}
        />
        <NumberField label="Not to bill" hint="Such as test copies." {...bind("credit")} />
        {values.reason === "NEW_METER" && (
          <>
            <NumberField label="Old meter stopped at" required {...bind("meterOutEnd")} />
            <NumberField label="New meter started at" placeholder="0" {...bind("meterInStart")} />
          </>
        )}
        {can("BILLING") && <NumberField label="Service credits to grant" {...bind("serviceCredits")} />}
      </div>
    </FormDialog>
  );
}

export function PostBatch({ batch: { id, counts }, onClose }: Closable & { batch: OfficeBatchFragment }) {
  const { values, bind } = useFields({ allOrNothing: false });
  const held = counts.exceptions + counts.warnings;
  const post = () =>
    mutate(OfficePostBatch, { input: { batchId: id, ...values } }).then(() => navigate(`/batches/${id}`));
  return (
    <FormDialog
      title={`Post ${plural(counts.ready + counts.unchecked, "row")}?`}
      submit="Post"
      done="Posted."
      onClose={onClose}
      onSubmit={post}
    >
      <p>
        They are checked once more and recorded.{" "}
        {held > 0 &&
          `${plural(held, "row")} with a warning or an exception will stay in the batch, to be mended and posted later.`}
      </p>
      {held === 0 && (
        <Checkbox
          label="All or nothing"
          hint="Posts nothing if any row now fails its check."
          {...bind("allOrNothing")}
        />
      )}
    </FormDialog>
  );
}
