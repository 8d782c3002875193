import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type OfficeBilledReadingsFragment,
  OfficeCorrect,
  OfficeCorrectPreview,
  type OfficeDialFragment,
  type OfficeReadingFragment,
  OfficeReadingsAt,
  type ReadingCorrectInput,
} from "../../generated/api";
import { Dialog, FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, NumberField, SelectField, TextField } from "../../ui/fields";
import { dateTime, parseDecimal } from "../../ui/format";
import { Disclosure } from "../../ui/layout";
import { count, unitOf } from "../../ui/nouns";
import { roleLacking } from "../../ui/restated";
import { Loaded } from "../../ui/states";
import type { Closable } from "../../ui/useOpen";
import { Difference, announce } from "./Difference";

/** Puts a wrong reading right, after showing what that credits and bills. */
export function Correct({
  reading,
  meter,
  onClose,
}: Closable & { reading: OfficeReadingFragment; meter: OfficeDialFragment }) {
  const before = {
    value: reading.value,
    credit: reading.credit,
    void: false,
    lowersOpening: false,
    // In a correction, the reason CORRECTION means that the dial did not restart.
    reason: reading.reason ?? "CORRECTION",
    meterOutEnd: reading.meterOutEnd ?? "",
    meterInStart: reading.meterInStart ?? "0",
  };
  const { values, bind } = useFields(before);
  const why = useFields({ note: "" });
  const replaced = values.reason === "NEW_METER";
  const { value, credit, meterOutEnd, meterInStart } = values;
  const figures = { value, credit: credit || "0", ...(replaced && { meterOutEnd, meterInStart }) };
  const input: ReadingCorrectInput = {
    readingId: reading.id,
    ...(values.void
      ? { void: true }
      : { ...figures, reason: values.reason === before.reason && !values.lowersOpening ? undefined : values.reason }),
  };
  const ready =
    values.void || (JSON.stringify(values) !== JSON.stringify(before) && Object.values(figures).every(parseDecimal));
  const query = useQuery(OfficeCorrectPreview, ready ? { input } : null, { debounce: 250 });
  const answer = query.data?.readingCorrectPreview;
  const preview = query.loading || query.error ? null : answer?.preview;
  const confirm = !!preview?.warnings.length;
  const post = () =>
    mutate(OfficeCorrect, { input: { ...input, ...why.values, confirm, previewToken: preview?.token } })
      .then(announce("Reading corrected."))
      .finally(query.reload);
  const unit = unitOf[meter.kind];
  return (
    <FormDialog
      wide
      title={`Correct a reading of ${meter.name}`}
      submit={confirm ? "It is right: correct it" : "Correct it"}
      disabled={!preview || !!roleLacking(preview)}
      onClose={onClose}
      onSubmit={post}
    >
      <div class="fields">
        <NumberField
          label="The right reading"
          required
          unit={unit}
          disabled={values.void}
          hint={`Was ${count(reading.value, meter)} on ${dateTime(reading.readAt)}`}
          {...bind("value")}
        />
        <TextField label="Why" hint="Printed on any credit note." {...why.bind("note")} />
      </div>
      <Disclosure title="A credit, a rollover, a new meter, or no reading at all">
        <div class="fields">
          <NumberField label="Not to bill" unit={unit} disabled={values.void} {...bind("credit")} />
          <SelectField
            label="The dial"
            disabled={values.void}
            options={[
              ["CORRECTION", "Counted on"],
              ["ROLLOVER", "Rolled over"],
              ["NEW_METER", "Was replaced"],
            ]}
            {...bind("reason")}
          />
          {replaced && (
            <>
              <NumberField label="Old meter stopped at" required unit={unit} {...bind("meterOutEnd")} />
              <NumberField label="New meter started at" required unit={unit} {...bind("meterInStart")} />
            </>
          )}
          {values.reason === "CORRECTION" && (
            <Checkbox
              wide
              label="The unit was entered with too high a count"
              hint="For a meter's first reading: that count comes down with it."
              disabled={values.void}
              {...bind("lowersOpening")}
            />
          )}
          <Checkbox wide label="Strike the reading out, with nothing in its place" {...bind("void")} />
        </div>
      </Disclosure>
      {ready ? (
        <Difference query={query} answer={answer} />
      ) : (
        <p class="muted">
          Type the right reading to see what it changes. Whatever was billed from it on is credited and billed again.
        </p>
      )}
    </FormDialog>
  );
}

/** Corrects the reading that closed a charge. */
export function CorrectBilled({
  billed: { meter, inAt, meterIn },
  onClose,
}: Closable & { billed: OfficeBilledReadingsFragment }) {
  const query = useQuery(OfficeReadingsAt, {
    id: meter.id,
    from: inAt,
    to: new Date(Date.parse(inAt) + 1000).toISOString(),
  });
  const plain = (figure: string) => figure.replace(/\.(\d*?)0*$/, ".$1").replace(/\.$/, "");
  const reading = query.data?.meter?.readings.nodes.find(({ value }) => plain(value) === plain(meterIn));
  if (reading) return <Correct reading={reading} meter={meter} onClose={onClose} />;
  return (
    <Dialog title={`Correct a reading of ${meter.name}`} onClose={onClose}>
      <Loaded query={query}>
        {() => <p>That reading no longer counts. The unit's page lists the ones that do.</p>}
      </Loaded>
    </Dialog>
  );
}
