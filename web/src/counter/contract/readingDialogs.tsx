import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import {
  ContractConfirmReading,
  ContractEstimate,
  ContractLabour,
  ContractMeterOut,
  ContractRead,
  ContractReadDifference,
  ContractReadings,
  ContractReplaceMeter,
  ContractReplaceMeterDifference,
  type MeterKind,
  type ReadingSource,
} from "../../generated/api";
import { Correct } from "../../office/billing/Correct";
import { can } from "../../shell/session";
import { Dialog, FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { PagedTable } from "../../ui/Table";
import { DateTimeField, NumberField, SelectField, TextField } from "../../ui/fields";
import { dateTime, optional, optionalInt, spelled, words } from "../../ui/format";
import { Badge, Card, Tabs } from "../../ui/layout";
import { count, unitOf } from "../../ui/nouns";
import { Empty, Loaded } from "../../ui/states";
import { CountFields, type Dial, bindCount, countInput, noCount } from "../count";
import { type Closable, useOpen } from "../../ui/useOpen";
import { RestatingDialog } from "./RestatingDialog";
import type { OnMeter } from "./dialogs";

type OnDial = Closable & { meter: { name: string; kind: MeterKind; meter: Dial | null } };

export function RecordReading({ meter, onClose }: OnDial) {
  const dial = meter.meter!;
  const { values, bind } = useFields({ count: noCount, readAt: "", source: "CUSTOMER" as ReadingSource });
  const input = { ...countInput(dial.id, values.count), readAt: optional(values.readAt), source: values.source };
  return (
    <RestatingDialog
      title={`Read ${meter.name}`}
      submit="Record it"
      done="Reading recorded."
      onClose={onClose}
      preview={ContractReadDifference}
      variables={{ input }}
      onSubmit={(previewToken, confirm) => mutate(ContractRead, { input: { ...input, previewToken, confirm } })}
    >
      <div class="fields">
        <CountFields label="Reading" meter={dial} {...bind("count", "")} />
        <DateTimeField label="Read at" hint="Empty means now." {...bind("readAt")} />
        <SelectField
          label="Read by"
          hint={values.source === "TECHNICIAN" && "It is kept, but not billed on."}
          options={[
            ["CUSTOMER", "The customer"],
            ["COUNTER", "Our staff"],
            ["TECHNICIAN", "A technician"],
          ]}
          {...bind("source")}
        />
        <NumberField
          label="Not to bill"
          unit={unitOf[meter.kind]}
          hint="Such as test copies or a mechanic's hours."
          {...bindCount(bind("count", ""))("credit")}
        />
      </div>
    </RestatingDialog>
  );
}

export function ReplaceMeter({ meter, onClose }: OnDial) {
  const dial = meter.meter!;
  const { values, bind } = useFields({ meterOutEnd: "", meterInStart: "0", at: "", digits: "", note: "" });
  const input = { ...values, meterId: dial.id, at: optional(values.at), digits: optionalInt(values.digits) };
  const unit = unitOf[meter.kind];
  return (
    <RestatingDialog
      title={`Replace the meter: ${meter.name}`}
      submit="Record the replacement"
      done="Replacement recorded."
      onClose={onClose}
      preview={ContractReplaceMeterDifference}
      variables={{ input }}
      onSubmit={(previewToken, confirm) => mutate(ContractReplaceMeter, { input: { ...input, previewToken, confirm } })}
    >
      <p class="muted">The usage on the old meter and on the new one is added up, on the bill and in LTD.</p>
      <div class="fields">
        <NumberField
          label="Old meter stopped at"
          required
          unit={unit}
          hint={`Last reading ${count(dial.current, dial)}`}
          {...bind("meterOutEnd")}
        />
        <NumberField label="New meter started at" required unit={unit} {...bind("meterInStart")} />
        <DateTimeField label="Replaced at" hint="Empty means now." {...bind("at")} />
        <NumberField label="Digits on the new dial" whole hint="Only if they differ." {...bind("digits")} />
        <TextField wide label="Note" {...bind("note")} />
      </div>
    </RestatingDialog>
  );
}

export function CorrectMeterOut({ meter, onClose }: OnMeter) {
  const query = useQuery(ContractMeterOut, { id: meter.id });
  const { meterOutReading: reading, meter: dial } = query.data?.contractMeter ?? {};
  if (reading && dial) return <Correct reading={reading} meter={dial} onClose={onClose} />;
  return (
    <Dialog title={`Correct a reading of ${meter.name}`} onClose={onClose}>
      <Loaded query={query}>{() => <p>It has no meter out.</p>}</Loaded>
    </Dialog>
  );
}

export function Estimate({ meter, onClose }: OnMeter) {
  const { values, bind } = useFields({ value: "", readAt: "" });
  const input = { meterId: meter.meter!.id, value: optional(values.value), readAt: optional(values.readAt) };
  return (
    <FormDialog
      title={`Estimate ${meter.name}`}
      submit="Record the estimate"
      done="Estimate recorded."
      onClose={onClose}
      onSubmit={() => mutate(ContractEstimate, { input })}
    >
      <p class="muted">It is billed like a reading, and the next real reading puts it right.</p>
      <div class="fields">
        <NumberField
          label="Estimate"
          unit={unitOf[meter.kind]}
          hint="Leave it empty to go by the recent daily average."
          {...bind("value")}
        />
        <DateTimeField label="As of" hint="Empty means now." {...bind("readAt")} />
      </div>
    </FormDialog>
  );
}

export function Labour({ meter, onClose }: OnMeter) {
  const { values, bind } = useFields({
    workOrder: "",
    clocked: "no",
    minutes: "",
    startedAt: "",
    stoppedAt: "",
    technician: "",
    task: "",
    hoursToBill: "",
    note: "",
  });
  const { workOrder, technician, task, note, minutes, startedAt, stoppedAt } = values;
  const clocked = values.clocked === "yes";
  const input = {
    contractMeterId: meter.id,
    workOrder,
    technician,
    task,
    note,
    hoursToBill: optional(values.hoursToBill),
    stoppedAt: optional(stoppedAt),
    ...(clocked ? { startedAt } : { minutes }),
  };
  return (
    <FormDialog
      title={`${spelled("Labour")} on ${meter.name}`}
      submit="Record it"
      done={spelled("Labour recorded.")}
      onClose={onClose}
      onSubmit={(confirm) => mutate(ContractLabour, { input: { ...input, confirm } })}
    >
      <TextField label="Work order" required {...bind("workOrder")} />
      <Tabs
        label="Time given as"
        options={[
          ["no", "Minutes"],
          ["yes", "Start and stop"],
        ]}
        {...bind("clocked")}
      />
      <div class="fields">
        {clocked ? (
          <DateTimeField label="Started" required {...bind("startedAt")} />
        ) : (
          <NumberField label="Time worked" unit="min" required {...bind("minutes")} />
        )}
        <DateTimeField
          label="Stopped"
          required={clocked}
          hint={!clocked && "Empty means now."}
          {...bind("stoppedAt")}
        />
        <NumberField label="Hours to bill" placeholder="As worked" {...bind("hoursToBill")} />
        <TextField label="Technician" {...bind("technician")} />
        <TextField wide label="Task" {...bind("task")} />
        <TextField wide label="Note" {...bind("note")} />
      </div>
    </FormDialog>
  );
}

export function Readings({ contract, meter, onClose }: OnMeter) {
  const open = useOpen();
  const dial = meter.meter!;
  const unit = contract.lines.find((line) => line.meters.some(({ id }) => id === meter.id))?.equipment;
  const pages = usePages(ContractReadings, { id: dial.id }, (data) => data.meter?.readings);
  return (
    <Dialog wide title={meter.name} onClose={onClose}>
      <Card flush>
        <PagedTable
          label="Readings"
          pages={pages}
          empty={<Empty title="Nothing is recorded yet" />}
          columns={[
            { head: "When", cell: (reading) => dateTime(reading.readAt) },
            {
              head: dial.labour ? "Work order" : "Source",
              cell: (reading) => (
                <>
                  {reading.workOrder || words(reading.source)}{" "}
                  {reading.reason && <Badge tone="info">{words(reading.reason)}</Badge>}
                  {reading.job && (
                    <div class="muted">{[reading.job.task, reading.job.technician].filter(Boolean).join(" · ")}</div>
                  )}
                </>
              ),
            },
            { head: "Recorded by", minor: true, cell: (reading) => reading.recordedBy },
            !dial.labour && { head: "Reading", num: true, cell: (reading) => count(reading.value, dial) },
            dial.labour && {
              head: "Worked",
              num: true,
              cell: (reading) => count(reading.job?.worked ?? reading.used, dial),
            },
            { head: dial.labour ? "Billed" : "Used", num: true, cell: (reading) => count(reading.used, dial) },
            {
              head: "Warning",
              hideHead: true,
              num: true,
              cell: (reading) =>
                reading.unconfirmed &&
                (can("COUNTER") ? (
                  <button class="button small" onClick={open(ConfirmReading, reading)}>
                    Confirm
                  </button>
                ) : (
                  <Badge tone="warn">Unconfirmed</Badge>
                )),
            },
          ]}
        />
      </Card>
      {unit && can("COUNTER") && (
        <p class="muted">
          A wrong reading is corrected on <a href={`/equipment/${unit.id}`}>the page of {unit.unitNumber}</a>.
        </p>
      )}
    </Dialog>
  );
}

export const ConfirmReading = ({ id, warning, onClose }: Closable & { id: string; warning: string }) => (
  <FormDialog
    title="Confirm the reading"
    submit="It is right"
    done="Confirmed."
    onClose={onClose}
    onSubmit={() => mutate(ContractConfirmReading, { id })}
  >
    <p>{warning}</p>
  </FormDialog>
);
