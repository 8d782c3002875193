import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type MeterKind,
  type RateUnit,
  StartClass,
  StartCompany,
  StartProgress,
  type StartProgressQuery,
  StartUnit,
} from "../../generated/api";
import { session } from "../../shell/session";
import { Form, binder, useFields } from "../../ui/Form";
import { Icon } from "../../ui/Icon";
import { Table } from "../../ui/Table";
import { NumberField, SelectField, TextArea, TextField } from "../../ui/fields";
import { optional, spelled } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { likelyLocale, localeOptions } from "../../ui/locale";
import { modeMeanings, unitOf } from "../../ui/nouns";
import { Empty, Loaded } from "../../ui/states";

const steps = ["Your company", "Your rates", "Your first unit"];

/** The least that a new business must enter before its first check-out. */
export function Start() {
  const query = useQuery(StartProgress, {});
  return (
    <Page
      narrow
      title="Set up Meterbook"
      subtitle="Three short steps to your first check-out. Everything here can be changed later."
    >
      <Loaded query={query}>
        {({ productClasses, equipmentList }) => {
          const [productClass] = productClasses.nodes;
          const [unit] = equipmentList.nodes;
          const step = !session.company.name ? 0 : !productClass ? 1 : !unit ? 2 : 3;
          return (
            <>
              <ol class="start-steps">
                {steps.map((name, i) => (
                  <li key={name} class={i < step ? "done" : undefined} aria-current={i === step ? "step" : undefined}>
                    <span>{i < step ? <Icon name="check" /> : i + 1}</span>
                    {name}
                  </li>
                ))}
              </ol>
              <Card>
                {step === 0 && <Company />}
                {step === 1 && <Rates />}
                {step === 2 && <Unit productClass={productClass!} />}
                {step === 3 && (
                  <Empty
                    title="You are ready"
                    action={
                      <a class="button primary" href={`/check-out?unit=${unit!.id}`}>
                        Check {unit!.unitNumber} out
                      </a>
                    }
                  >
                    Add the rest of the fleet under <a href="/equipment">Equipment</a>, and your staff under{" "}
                    <a href="/users">Users</a>.
                  </Empty>
                )}
              </Card>
              {(step === 1 || step === 2) && (
                <p class="muted">
                  Not a rental yard? Begin with <a href="/plans">rate plans</a> and a{" "}
                  <a href="/contracts/new">recurring contract</a>. Coming from another system?{" "}
                  <a href="/import">Import</a> your customers, fleet and running contracts.
                </p>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

function Company() {
  const { values, bind } = useFields({
    name: "",
    address: "",
    currency: session.company.currency,
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    locale: likelyLocale(),
    meterBillingMode: session.company.meterBillingMode,
    tax: "",
  });
  const { tax, ...company } = values;
  const taxes = tax && { taxCodes: [{ code: "TAX", name: "Tax", percent: tax }], defaultTaxCode: "TAX" };
  return (
    <Form
      submit="Save and go on"
      onSubmit={() =>
        mutate(StartCompany, { input: { ...company, currency: company.currency.toUpperCase(), ...taxes } })
      }
    >
      <div class="fields">
        <TextField wide label="Company name" required autoFocus {...bind("name")} />
        <TextArea wide label="Address" hint="As your invoices print it." {...bind("address")} />
        <TextField
          label="Currency"
          required
          hint="It is fixed once money is recorded."
          suggestions={Intl.supportedValuesOf("currency")}
          {...bind("currency")}
        />
        <TextField
          label="Time zone"
          required
          hint="Rent is counted on this clock."
          suggestions={Intl.supportedValuesOf("timeZone")}
          {...bind("timeZone")}
        />
        <NumberField label="Sales tax or VAT" unit="%" hint="Empty for none." {...bind("tax", "percent")} />
        <SelectField wide label="Dates and spelling" options={localeOptions} {...bind("locale")} />
        <SelectField
          wide
          label="Meter billing"
          hint={modeMeanings[values.meterBillingMode]}
          options={[
            ["STANDARD", "Standard"],
            ["ENHANCED", "Enhanced"],
          ]}
          {...bind("meterBillingMode")}
        />
      </div>
    </Form>
  );
}

const usualRates: { name: string; unit: RateUnit; count: number; price: string; included: string }[] = [
  { name: "Day", unit: "DAY", count: 1, price: "", included: "8" },
  { name: "Week", unit: "WEEK", count: 1, price: "", included: "40" },
  { name: "Four weeks", unit: "WEEK", count: 4, price: "", included: "160" },
];

function Rates() {
  const { values, set, bind } = useFields({
    name: "",
    code: "",
    kind: "HOURS" as MeterKind,
    perUnit: "",
    fuelPrice: "",
    rates: usualRates,
  });
  const { name, code, kind, perUnit } = values;
  const priced = values.rates.filter(({ price }) => price);
  const rates = priced.map(({ unit, count, price, included }) => ({
    unit,
    count,
    price,
    allowances: [{ kind, included: included || "0" }],
  }));
  const input = {
    name,
    code,
    terms: { rates, meters: [{ kind, price: { perUnit } }], fuelPrice: optional(values.fuelPrice) },
  };
  const bindRate = (rate: (typeof priced)[number], i: number) =>
    binder(
      rate,
      (change) => set({ rates: values.rates.with(i, { ...rate, ...change }) }),
      `rates.${rate.price ? priced.indexOf(rate) : rate.name}.`,
    );
  return (
    <Form submit="Save and go on" onSubmit={() => mutate(StartClass, { input })}>
      <p class="muted">Units that rent at the same rates form a class. Start with one.</p>
      <div class="fields">
        <TextField label="Class name" required autoFocus placeholder="Mini excavator" {...bind("name")} />
        <TextField label="Short code" required placeholder="MINI" {...bind("code")} />
        <SelectField
          label="Its meters count"
          options={[
            ["HOURS", "Hours"],
            ["MILES", "Miles"],
            ["KILOMETRES", spelled("Kilometres")],
          ]}
          {...bind("kind")}
        />
      </div>
      <Card flush>
        <Table
          label="Rent rates"
          rows={values.rates}
          columns={[
            { head: "Rate", cell: (rate) => rate.name },
            {
              head: "Rent (empty if not offered)",
              cell: (rate, i) => (
                <NumberField
                  hideLabel
                  label={`${rate.name} rent`}
                  required={priced.length === 0 && i === 0}
                  {...bindRate(rate, i)("price")}
                />
              ),
            },
            {
              head: "Usage included",
              cell: (rate, i) => (
                <NumberField
                  hideLabel
                  label={`${rate.name} usage included`}
                  unit={unitOf[kind]}
                  {...bindRate(rate, i)("included", "allowances.0.included")}
                />
              ),
            },
          ]}
        />
      </Card>
      <div class="fields">
        <NumberField label="Price beyond what is included" required unit={`/ ${unitOf[kind]}`} {...bind("perUnit")} />
        <NumberField label="Fuel price" hint="For what you put back in. 0 if it takes none." {...bind("fuelPrice")} />
      </div>
    </Form>
  );
}

function Unit({ productClass }: { productClass: StartProgressQuery["productClasses"]["nodes"][number] }) {
  const { values, bind } = useFields({ unitNumber: "", serial: "", description: "", current: "" });
  const kind = productClass.terms.meters[0]?.kind ?? "HOURS";
  const { unitNumber, serial, description, current } = values;
  const input = {
    unitNumber,
    serial,
    description: optional(description),
    productClassId: productClass.id,
    meters: [{ kind, current }],
  };
  return (
    <Form submit="Add the unit" onSubmit={() => mutate(StartUnit, { input })}>
      <p class="muted">It rents at the rates of {productClass.name}.</p>
      <div class="fields">
        <TextField
          label="Unit number"
          required
          autoFocus
          hint="What is painted on it, or its barcode."
          {...bind("unitNumber")}
        />
        <TextField label="Serial" {...bind("serial")} />
        <NumberField label="Its meter shows" required unit={unitOf[kind]} {...bind("current")} />
        <TextField wide label="Description" placeholder={productClass.name} {...bind("description")} />
      </div>
    </Form>
  );
}
