import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import { RateList } from "../../counter/RateList";
import {
  type MeterKind,
  OfficeAddClass,
  OfficeChangeClass,
  type OfficeClassFragment,
  OfficeClassPage,
  OfficeClasses,
  OfficeDeleteClass,
  type RateUnit,
} from "../../generated/api";
import { useFields } from "../../ui/Form";
import { Rows } from "../../ui/Rows";
import { PagedTable } from "../../ui/Table";
import { Checkbox, NumberField, SelectField, TextField } from "../../ui/fields";
import { optional, plural, words } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { priceInWords, unitOf } from "../../ui/nouns";
import { PriceFields, blankPrice, priceInput, priceOf } from "../../ui/price";
import { Empty } from "../../ui/states";
import { Found, inWords, meterKinds } from "../parts";
import { BookingFields, Editor, bookingInput, bookingOf } from "./Editor";
import { RentTryOut } from "./tryOuts";

export function Classes() {
  const pages = usePages(OfficeClasses, {}, (data) => data.productClasses);
  return (
    <Page
      title="Product classes"
      subtitle="Kinds of machine, or of counted item, that rent at the same rates."
      actions={
        <a class="button primary" href="/classes/new">
          New class
        </a>
      }
    >
      <Card flush>
        <PagedTable
          label="Product classes"
          pages={pages}
          href={({ id }) => `/classes/${id}`}
          empty={<Empty title="No classes yet">A unit needs a class before it can be rented out.</Empty>}
          columns={[
            {
              head: "Class",
              cell: (row) => (
                <>
                  {row.name}
                  <small>{row.owned === null ? row.code : `${row.code}, ${plural(row.owned, "piece")}`}</small>
                </>
              ),
            },
            {
              head: "Rent",
              cell: ({ terms }) => <RateList terms={terms} />,
            },
            {
              head: "Beyond the allowance",
              minor: true,
              cell: ({ terms }) =>
                terms.meters.map(({ kind, price }) => (
                  <div key={kind}>
                    {words(kind)} <span class="muted">{priceInWords(price)}</span>
                  </div>
                )),
            },
          ]}
        />
      </Card>
    </Page>
  );
}

export function ClassPage({ id }: { id: string }) {
  const query = useQuery(OfficeClassPage, id ? { id } : null);
  return id ? (
    <Found query={query} pick={(data) => data.productClass} noun="class">
      {(record) => <ClassEditor record={record} />}
    </Found>
  ) : (
    <ClassEditor />
  );
}

const rateRow = (count: number, unit: RateUnit, price = "", included: Partial<Record<MeterKind, string>> = {}) => ({
  count: String(count),
  unit,
  price,
  included,
});
const usualRates = [
  rateRow(1, "DAY", "", { HOURS: "8" }),
  rateRow(1, "WEEK", "", { HOURS: "40" }),
  rateRow(4, "WEEK", "", { HOURS: "160" }),
];
const blankMeter = { kind: "HOURS" as MeterKind, price: blankPrice, wholeBounds: false };

function ClassEditor({ record }: { record?: OfficeClassFragment }) {
  const old = record?.terms;
  const { values, bind } = useFields({
    code: record?.code ?? "",
    name: record?.name ?? "",
    counted: record?.owned != null,
    owned: String(record?.owned ?? ""),
    replacementPrice: old?.replacementPrice ?? "",
    prorate: old?.prorate ?? false,
    fuelPrice: old?.fuelPrice ?? "",
    ...bookingOf(old),
    rates:
      old?.rates.map(({ count, unit, price, allowances }) =>
        rateRow(count, unit, price, Object.fromEntries(allowances.map(({ kind, included }) => [kind, included]))),
      ) ?? usualRates,
    meters: old?.meters.map((meter) => ({ ...meter, price: priceOf(meter.price) })) ?? [blankMeter],
  });
  const { code, name, prorate, counted } = values;
  const billedMeters = counted ? [] : values.meters;
  const kinds = [...new Set(billedMeters.map(({ kind }) => kind))];
  const rates = values.rates.map(({ count, unit, price, included }) => ({
    count: Number(count),
    unit,
    price,
    allowances: kinds.map((kind) => ({ kind, included: included[kind] || "0" })),
  }));
  const meters = billedMeters.map(({ kind, price, wholeBounds }) => ({ kind, price: priceInput(price), wholeBounds }));
  const prices = counted
    ? { replacementPrice: optional(values.replacementPrice) }
    : { fuelPrice: optional(values.fuelPrice) };
  const input = {
    code,
    name,
    owned: counted ? Number(values.owned) : undefined,
    terms: { rates, meters, prorate, ...prices, ...bookingInput(values) },
  };
  return (
    <Editor
      noun="product class"
      list={{ href: "/classes", label: "Product classes" }}
      record={record}
      reach="Units that are out keep the rates that they went out on."
      save={() =>
        record
          ? mutate(OfficeChangeClass, { input: { ...input, productClassId: record.id, clearOwned: !counted } })
          : mutate(OfficeAddClass, { input })
      }
      remove={(id) => mutate(OfficeDeleteClass, { id })}
      aside={
        <RentTryOut
          prorate={prorate}
          unit={kinds[0] ? unitOf[kinds[0]] : ""}
          rates={rates.map(({ allowances, ...rate }) => ({ ...rate, included: allowances[0]?.included }))}
        />
      }
    >
      <Card>
        <div class="fields">
          <TextField label="Name" required autoFocus={!record} placeholder="Mini excavator, 5 t" {...bind("name")} />
          <TextField label="Code" required placeholder="EXC-5T" {...bind("code")} />
          <Checkbox
            wide
            label="Counted by the piece"
            hint="Such as scaffold frames: no unit numbers or meters, and the rates are for one piece."
            {...bind("counted")}
          />
          {counted && (
            <>
              <NumberField label="Pieces owned" whole required {...bind("owned")} />
              <NumberField
                label="Replacement price"
                hint="For a piece that does not come back."
                {...bind("replacementPrice")}
              />
            </>
          )}
        </div>
      </Card>
      <Card title="Rent, charged at the cheapest mix of rates">
        <Rows noun="rate" blank={rateRow(1, "MONTH")} {...bind("rates")}>
          {({ row, bind, set, path }) => (
            <div class="in-a-row">
              <NumberField label="For" whole required {...bind("count")} />
              <SelectField
                label="Time"
                options={inWords<RateUnit>(["HOUR", "DAY", "WEEK", "MONTH"])}
                {...bind("unit")}
              />
              <NumberField label="Rent" required {...bind("price")} />
              {kinds.map((kind, i) => (
                <NumberField
                  key={kind}
                  label={`${words(kind)} included`}
                  placeholder="0"
                  name={`${path}allowances.${i}.included`}
                  value={row.included[kind] ?? ""}
                  onChange={(typed) => set({ included: { ...row.included, [kind]: typed } })}
                />
              ))}
            </div>
          )}
        </Rows>
        <Checkbox
          label="Prorate the longest rate"
          hint="Once its time is reached, further days cost their share of it."
          {...bind("prorate")}
        />
      </Card>
      {!counted && (
        <Card title="Usage beyond the allowance">
          <Rows
            noun="meter"
            blank={{ ...blankMeter, kind: kinds.includes("HOURS") ? "MILES" : "HOURS" }}
            {...bind("meters")}
          >
            {({ row, bind }) => (
              <div class="fields small">
                <SelectField label="Meter" options={meterKinds} {...bind("kind")} />
                <PriceFields offered={["perUnit", "shift", "graduated", "volume", "block"]} {...bind("price")} />
                {(row.wholeBounds || row.price.form === "graduated" || row.price.form === "volume") && (
                  <Checkbox wide label="A short hire gets the tiers of a whole cycle" {...bind("wholeBounds")} />
                )}
              </div>
            )}
          </Rows>
        </Card>
      )}
      <Card title={counted ? "Tax and accounts" : "Fuel, tax and accounts"}>
        <div class="fields small">
          {!counted && (
            <NumberField
              label="Fuel price"
              hint="For a litre or a gallon. 0 if it takes none."
              {...bind("fuelPrice")}
            />
          )}
          <BookingFields bind={bind} />
        </div>
      </Card>
    </Editor>
  );
}
