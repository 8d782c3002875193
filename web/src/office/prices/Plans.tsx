import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import {
  type MeterBillingMode,
  OfficeAddPlan,
  OfficeChangePlan,
  OfficeDeletePlan,
  type OfficePlanFragment,
  OfficePlanPage,
  OfficePlans,
  OfficeTemplate,
} from "../../generated/api";
import { session } from "../../shell/session";
import { useFields } from "../../ui/Form";
import { Rows } from "../../ui/Rows";
import { PagedTable } from "../../ui/Table";
import { Checkbox, DateField, NumberField, SelectField, TextField } from "../../ui/fields";
import { isZero, money, optional, quantity, words } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { modeMeanings, priceInWords } from "../../ui/nouns";
import { PriceFields, WholeBounds, blankPrice, priceInput, priceOf } from "../../ui/price";
import { Empty } from "../../ui/states";
import { Found, inWords, templateHint } from "../parts";
import { BookingFields, Editor, bookingInput, bookingOf } from "./Editor";
import { PlanTryOut } from "./tryOuts";

export function Plans() {
  const pages = usePages(OfficePlans, {}, (data) => data.ratePlans);
  return (
    <Page
      title="Rate plans"
      subtitle="Meter prices for recurring contracts: copiers, leases and support time."
      actions={
        <a class="button primary" href="/plans/new">
          New plan
        </a>
      }
    >
      <Card flush>
        <PagedTable
          label="Rate plans"
          pages={pages}
          href={({ id }) => `/plans/${id}`}
          empty={
            <Empty title="No plans yet">
              A plan is an allowance and a price, named so that many contracts can use it.
            </Empty>
          }
          columns={[
            { head: "Plan", cell: (row) => row.name },
            { head: "Price", cell: ({ plan }) => priceInWords(plan.price) },
            { head: "Mode", minor: true, cell: ({ plan }) => plan.mode && words(plan.mode) },
            {
              head: "Included",
              num: true,
              cell: ({ plan }) =>
                isZero(plan.included) ? (
                  quantity(null)
                ) : (
                  <>
                    {quantity(plan.included)} <span class="muted">a {plan.allowancePer.toLowerCase()}</span>
                  </>
                ),
            },
            { head: "Minimum charge", num: true, cell: ({ plan }) => money(plan.minimumCharge) },
          ]}
        />
      </Card>
    </Page>
  );
}

export function PlanPage({ id }: { id: string }) {
  const query = useQuery(OfficePlanPage, id ? { id } : null);
  return id ? (
    <Found query={query} pick={(data) => data.ratePlan} noun="plan">
      {(record) => <PlanEditor record={record} />}
    </Found>
  ) : (
    <PlanEditor />
  );
}

function changeRow(change?: OfficePlanFragment["plan"]["priceChanges"][number]) {
  const by =
    !change || change.percent !== null ? (change?.yearly ? "yearly" : "percent") : change.price ? "price" : "allowance";
  return {
    by,
    from: change?.from ?? "",
    percent: change?.percent ?? "",
    included: change?.included ?? "",
    minimumCharge: change?.minimumCharge ?? "",
    price: change?.price ? priceOf(change.price) : blankPrice,
  };
}

const byPercent = (by: string) => by === "percent" || by === "yearly";

const changeInput = ({ by, from, percent, included, minimumCharge, price }: ReturnType<typeof changeRow>) =>
  byPercent(by)
    ? { from, percent, yearly: by === "yearly" }
    : {
        from,
        included: optional(included),
        minimumCharge: optional(minimumCharge),
        price: by === "price" ? priceInput(price) : undefined,
      };

function PlanEditor({ record }: { record?: OfficePlanFragment }) {
  const old = record?.plan;
  const company = useQuery(OfficeTemplate, {}).data?.company;
  const { values, bind } = useFields({
    name: record?.name ?? "",
    price: old ? priceOf(old.price) : blankPrice,
    included: old?.included ?? "",
    minimumCharge: old?.minimumCharge ?? "",
    allowancePer: old?.allowancePer ?? "PERIOD",
    mode: old?.mode ?? ("" as const),
    leaveOpen: old?.leaveOpen ?? false,
    wholeBounds: old?.wholeBounds ?? false,
    undersAccount: old?.undersAccount ?? "",
    oversAccount: old?.oversAccount ?? "",
    descriptionTemplate: old?.descriptionTemplate ?? "",
    priceChanges: old?.priceChanges.map(changeRow) ?? [],
    ...bookingOf(old),
  });
  const minimumVolume = values.price.form === "minimumVolume";
  const allowancePer = minimumVolume ? "PERIOD" : values.allowancePer;
  const neededMode = minimumVolume ? "ENHANCED" : allowancePer === "PERIOD" ? undefined : "STANDARD";
  const mode = neededMode ?? (values.mode || undefined);
  const prices = {
    price: priceInput(values.price),
    wholeBounds: values.wholeBounds,
    ...(!minimumVolume && { included: optional(values.included), minimumCharge: optional(values.minimumCharge) }),
  };
  const input = {
    name: values.name,
    plan: {
      ...prices,
      ...bookingInput(values),
      // Left out, the mode is the one that the price or the allowance needs.
      mode: values.mode === mode ? mode : undefined,
      allowancePer,
      leaveOpen: minimumVolume && values.leaveOpen,
      ...(minimumVolume && { undersAccount: values.undersAccount, oversAccount: values.oversAccount }),
      descriptionTemplate: optional(values.descriptionTemplate),
      priceChanges: values.priceChanges.map(changeInput),
    },
  };
  return (
    <Editor
      noun="rate plan"
      list={{ href: "/plans", label: "Rate plans" }}
      record={record}
      reach="Running contracts keep their own copy. Change their prices on the contract."
      save={() =>
        record
          ? mutate(OfficeChangePlan, { input: { ...input, ratePlanId: record.id } })
          : mutate(OfficeAddPlan, { input })
      }
      remove={(id) => mutate(OfficeDeletePlan, { id })}
      aside={
        <PlanTryOut plan={{ ...prices, mode: mode ?? session.company.meterBillingMode }} allowancePer={allowancePer} />
      }
    >
      <Card>
        <div class="fields">
          <TextField
            wide
            label="Name"
            required
            autoFocus={!record}
            placeholder="Office mono, 3,000 pages"
            {...bind("name")}
          />
          <PriceFields {...bind("price", "plan.price")} />
        </div>
        {minimumVolume ? (
          <Checkbox
            label="Leave periods open"
            hint="Keeps their unders and overs for an open-period clawback, unless told otherwise at billing."
            {...bind("leaveOpen")}
          />
        ) : (
          <div class="fields">
            <NumberField label="Units included" placeholder="0" {...bind("included", "plan.included")} />
            <SelectField
              label="Included once"
              options={[
                ["PERIOD", "Each period"],
                ["YEAR", "Each year"],
                ["TERM", "For the term"],
              ]}
              {...bind("allowancePer")}
            />
            <NumberField
              label="Minimum charge"
              hint="For a whole period."
              {...bind("minimumCharge", "plan.minimumCharge")}
            />
            <SelectField
              label="Billing mode"
              disabled={!!neededMode}
              hint={mode && modeMeanings[mode]}
              options={[["", "The contract's"], ...inWords<MeterBillingMode>(["STANDARD", "ENHANCED"])]}
              {...bind("mode")}
              value={mode ?? ""}
            />
          </div>
        )}
        <WholeBounds {...bind("wholeBounds", "plan.wholeBounds")} />
      </Card>
      <Card title="Later prices">
        <Rows noun="price change" blank={changeRow()} {...bind("priceChanges")}>
          {({ row, bind }) => (
            <div class="fields small">
              <DateField label="From" required {...bind("from")} />
              <SelectField
                label="Change"
                options={[
                  ["percent", "By a percentage"],
                  ["yearly", "By one each year"],
                  ["price", "To a new price"],
                  ["allowance", "The allowance"],
                ]}
                {...bind("by")}
              />
              {row.by === "price" && <PriceFields {...bind("price")} />}
              {byPercent(row.by) ? (
                <NumberField label="By" unit="%" required {...bind("percent")} />
              ) : (
                <>
                  <NumberField label="Units included" placeholder="As before" {...bind("included")} />
                  <NumberField label="Minimum charge" placeholder="As before" {...bind("minimumCharge")} />
                </>
              )}
            </div>
          )}
        </Rows>
      </Card>
      <Card title="On the invoice">
        <div class="fields">
          <BookingFields bind={bind} />
          {minimumVolume && (
            <>
              <TextField label="Account for unders" placeholder="The sales account" {...bind("undersAccount")} />
              <TextField label="Account for overs" placeholder="The sales account" {...bind("oversAccount")} />
            </>
          )}
          <TextField
            wide
            label="Description of a charge"
            placeholder={company?.descriptionTemplate}
            hint={company && templateHint(company)}
            {...bind("descriptionTemplate")}
          />
        </div>
      </Card>
    </Editor>
  );
}
