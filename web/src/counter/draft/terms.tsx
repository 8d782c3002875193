// A contract's details and terms as a form holds them. An empty value leaves the choice to the defaults.
import { now } from "../../api/client";
import { useQuery } from "../../api/useQuery";
import type {
  ContractDetailsInput,
  ContractKind,
  ContractTermsInput,
  ContractWholeFragment,
  Cycle,
  EditableTermsFragment,
  MissingReading,
} from "../../generated/api";
import { CounterCategories } from "../../generated/api";
import { session } from "../../shell/session";
import { Checkbox, DateField, DateTimeField, NumberField, SelectField, TextArea, TextField } from "../../ui/fields";
import type { Bound } from "../../ui/Form";
import { daysAfter, optional, optionalInt } from "../../ui/format";
import { cycleNames, cycleUnits, modeMeanings, taxOptions } from "../../ui/nouns";
import type { Binder } from "../../ui/Rows";

export const missingReadings: Record<MissingReading, string> = {
  WAIT: "Let the meter wait",
  HOLD: "Hold the invoice",
  ESTIMATE: "Bill an estimate",
};

/** No tax code can be a lone space, and the API takes an empty one for none. */
const noTax = " ";

export function newTerms(kind: ContractKind) {
  const rental = kind === "RENTAL";
  const cycle: Cycle = rental ? "EVERY_28_DAYS" : "MONTHLY";
  const missingReading: MissingReading = rental ? "WAIT" : "HOLD";
  return {
    siteAddress: "",
    poNumber: "",
    notes: "",
    category: "",
    dueBackAt: "",
    endsOn: "",
    renewMonths: "",
    offLeaseBilling: false,
    paymentTermsDays: "",
    taxCode: "",
    missingReading: missingReading as MissingReading,
    meterBillingMode: session.company.meterBillingMode,
    cycle: cycle as Cycle,
    cycleCount: "1",
    baseCycle: cycle as Cycle,
    baseCycleCount: "1",
    baseInAdvance: true,
    rentInAdvance: false,
    billingAnchor: "",
    prorateFirstPeriod: true,
    graceMinutes: "",
    daysPerWeek: "",
    damageWaiverPercent: "",
  };
}

export type Terms = ReturnType<typeof newTerms>;

export const termsOf = ({
  terms,
  siteAddress,
  poNumber,
  notes,
  category,
  dueBackAt,
  endsOn,
}: EditableTermsFragment): Terms => ({
  ...terms,
  siteAddress,
  poNumber,
  notes,
  category,
  cycleCount: String(terms.cycleCount),
  baseCycleCount: String(terms.baseCycleCount),
  dueBackAt: dueBackAt ?? "",
  endsOn: endsOn ?? "",
  renewMonths: String(terms.renewMonths),
  paymentTermsDays: String(terms.paymentTermsDays),
  taxCode: terms.taxCode ?? noTax,
  billingAnchor: terms.billingAnchor ?? "",
  graceMinutes: String(terms.graceMinutes),
  daysPerWeek: String(terms.daysPerWeek),
});

export function detailsInput(kind: ContractKind, terms: Terms): ContractDetailsInput {
  const { siteAddress, poNumber, notes, missingReading, dueBackAt, endsOn } = terms;
  return {
    siteAddress,
    poNumber,
    notes,
    category: terms.category,
    missingReading,
    paymentTermsDays: optionalInt(terms.paymentTermsDays),
    taxCode: terms.taxCode ? terms.taxCode.trim() : undefined,
    ...(kind === "RENTAL"
      ? { dueBackAt: optional(dueBackAt), openEnded: !dueBackAt }
      : {
          endsOn: optional(endsOn),
          openEnded: !endsOn,
          renewMonths: optionalInt(terms.renewMonths) ?? 0,
          offLeaseBilling: terms.offLeaseBilling,
        }),
  };
}

const countOf = (cycle: Cycle, typed: string) => (cycleUnits[cycle] ? (optionalInt(typed) ?? 1) : undefined);

export function termsInput(kind: ContractKind, terms: Terms): ContractTermsInput {
  const { meterBillingMode, cycle, baseCycle, baseInAdvance, prorateFirstPeriod } = terms;
  const cycleCount = countOf(cycle, terms.cycleCount);
  if (kind === "RECURRING") {
    return {
      meterBillingMode,
      cycle,
      cycleCount,
      baseCycle,
      baseCycleCount: countOf(baseCycle, terms.baseCycleCount),
      baseInAdvance,
      prorateFirstPeriod,
      billingAnchor: optional(terms.billingAnchor),
    };
  }
  return {
    meterBillingMode,
    cycle,
    cycleCount,
    graceMinutes: optionalInt(terms.graceMinutes),
    daysPerWeek: optionalInt(terms.daysPerWeek),
    damageWaiverPercent: optional(terms.damageWaiverPercent),
    rentInAdvance: terms.rentInAdvance,
  };
}

interface Props {
  kind: ContractKind;
  bind: Binder<Terms>;
}

/** from is the time out, or an open rental's present due time. Without it the buttons count from now. */
function DueBack({ from, extending, ...bound }: Bound<string> & { from?: string | null; extending?: boolean }) {
  const after = (days: number, text: string) => (
    <button type="button" class="hint-button" onClick={() => bound.onChange(daysAfter(from ?? now(), days))}>
      {text}
    </button>
  );
  return (
    <DateTimeField
      label="Due back"
      hint={
        <>
          {extending ? "Extend by" : "After"} {after(1, "a day")}, {after(7, "a week")} or {after(28, "4 weeks")}
        </>
      }
      {...bound}
    />
  );
}

export const OffLease = (bound: Bound<boolean>) => (
  <Checkbox
    wide
    label="Bill the meters after the term"
    hint="The base charges stop. Usage is billed until the contract is terminated."
    {...bound}
  />
);

export function DetailsFields({ kind, bind, contract }: Props & { contract?: ContractWholeFragment }) {
  return (
    <>
      {kind === "RENTAL" ? (
        <DueBack
          from={contract?.dueBackAt ?? contract?.startsAt ?? contract?.plannedOutAt}
          extending={!!contract?.dueBackAt}
          {...bind("dueBackAt")}
        />
      ) : (
        <>
          <DateField label="Last day of the term" hint="Empty for open-ended." {...bind("endsOn")} />
          <NumberField label="Then renews for" unit="months" whole hint="Empty lets it end." {...bind("renewMonths")} />
          {bind("endsOn").value && <OffLease {...bind("offLeaseBilling")} />}
        </>
      )}
      <TextField label="PO number" {...bind("poNumber")} />
      <TextArea wide rows={2} label="Site address" {...bind("siteAddress")} />
    </>
  );
}

export function MoreDetailsFields({ bind }: Props) {
  const categories = useQuery(CounterCategories, {}).data?.contractCategories;
  return (
    <>
      <SelectField
        label="If a meter is not read"
        options={Object.entries(missingReadings) as [MissingReading, string][]}
        {...bind("missingReading")}
      />
      <SelectField
        label="Tax"
        options={[["", "The customer's usual"], ...taxOptions(), [noTax, "None"]]}
        {...bind("taxCode")}
      />
      <NumberField label="Payment within" unit="days" whole placeholder="The usual" {...bind("paymentTermsDays")} />
      <TextField label="Category" suggestions={categories} {...bind("category")} />
      <TextArea wide rows={2} label="Notes for staff" {...bind("notes")} />
    </>
  );
}

const cycles = Object.entries(cycleNames) as [Cycle, string][];

/** Shown only for a cycle that can be counted. */
function CycleCount({ of, label, ...bound }: Bound<string> & { of: Cycle; label: string }) {
  const unit = cycleUnits[of];
  return unit ? <NumberField label={label} unit={unit} whole {...bound} /> : null;
}

export function TermsFields({ kind, bind }: Props) {
  const mode = bind("meterBillingMode");
  return (
    <>
      <SelectField
        label="Meter billing"
        hint={modeMeanings[mode.value]}
        options={[
          ["STANDARD", "Standard"],
          ["ENHANCED", "Enhanced"],
        ]}
        {...mode}
      />
      <SelectField
        label={kind === "RENTAL" ? "Cycle invoices" : "Meters billed"}
        hint={kind === "RECURRING" && "In arrears."}
        options={cycles}
        {...bind("cycle")}
      />
      <CycleCount of={bind("cycle").value} label="Once every" {...bind("cycleCount")} />
      {kind === "RENTAL" ? (
        <>
          <Checkbox
            wide
            label="Bill rent in advance"
            hint="The first cycle is invoiced at check-out. An early return is credited."
            {...bind("rentInAdvance")}
          />
          <SelectField
            label="Days charged"
            options={[
              ["", "The usual"],
              ["7", "Every day"],
              ["6", "Monday to Saturday"],
              ["5", "Monday to Friday"],
            ]}
            {...bind("daysPerWeek")}
          />
          <NumberField label="Grace" unit="minutes" whole placeholder="The usual" {...bind("graceMinutes")} />
        </>
      ) : (
        <>
          <SelectField label="Base charges billed" options={cycles} {...bind("baseCycle")} />
          <CycleCount of={bind("baseCycle").value} label="Base once every" {...bind("baseCycleCount")} />
          <DateField
            label="A period starts on"
            hint="Such as the first of a month. Empty counts from the first day."
            {...bind("billingAnchor")}
          />
          <div class="stack tight wide">
            <Checkbox label="Bill base charges in advance" {...bind("baseInAdvance")} />
            <Checkbox label="Prorate a short first period" {...bind("prorateFirstPeriod")} />
          </div>
        </>
      )}
    </>
  );
}
