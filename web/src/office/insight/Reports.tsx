import type { ComponentType } from "preact";
import { request } from "../../api/client";
import { useQuery } from "../../api/useQuery";
import { OfficeChoices, ReportFilterNames, ReportPickContract, ReportPickUnit } from "../../generated/api";
import { useParam } from "../../shell/router";
import { type Choice, Picker } from "../../ui/Picker";
import { DateField, SelectField } from "../../ui/fields";
import { optional } from "../../ui/format";
import { Page } from "../../ui/layout";
import { CustomerPicker } from "../../ui/pickers";
import { TaxReport } from "../journal/TaxReport";
import { byName, useFilter, wholeDate } from "../parts";
import type { Filtered } from "./frame";
import { Balances, InvoiceExport, Journal, Missing, Overdue, ServiceDue, Unbilled } from "./lists";
import { Revenue, Usage, Utilisation } from "./sums";

/** dates says what From and To apply to. A report without it takes none. */
const reports: [id: string, title: string, about: string, report: ComponentType<Filtered>, dates?: string][] = [
  ["revenue", "Revenue", "What was invoiced, less credit notes.", Revenue, "Invoiced"],
  [
    "usage",
    "Usage and allowance",
    "What meters counted against what was included, over time and by customer.",
    Usage,
    "Periods ending",
  ],
  [
    "utilisation",
    "Utilisation",
    "The share of the fleet's time that was spent out on contracts.",
    Utilisation,
    "Counted",
  ],
  [
    "unbilled-overage",
    "Unbilled overage",
    "What readings have earned and no invoice has billed yet.",
    Unbilled,
    "Next bill",
  ],
  ["balances-by-age", "Balances by age", "What customers owe today, and for how long.", Balances, "Due"],
  ["overdue-returns", "Overdue returns", "Units that are still out after they were due back.", Overdue, "Due back"],
  [
    "missing-readings",
    "Missing readings",
    "Meters that a bill waits for, or that have not been read for long.",
    Missing,
    "Last read",
  ],
  ["service-due", "Service due", "Maintenance that usage has made due, or nearly due.", ServiceDue],
  ["tax", "Tax", "What was taxable, exempt and charged, for each component of each code.", TaxReport, "Invoiced"],
  [
    "meter-journal",
    "Meter journal",
    "Every assessment and reversal of a meter charge, tier by tier.",
    Journal,
    "Entries",
  ],
  [
    "invoices",
    "Accounting export",
    "Invoices with their full meter detail, for an accounting system.",
    InvoiceExport,
    "Invoiced",
  ],
];

/** The reports of whole accounts, which have filters and pages of their own. */
const accountReports = [
  ["/statements", "Statements", "One customer's account over any dates, or everyone's as one PDF."],
  ["/receipts", "Receipts", "All money that came in or went out, by method."],
  ["/ageing", "Ageing", "What customers owed on any past day, and for how long."],
  ["/deposits", "Deposits held", "Customers' money that was kept as security on any day."],
] as const;

export function Reports() {
  const [shown] = useParam("show");
  const found = reports.find(([id]) => id === shown);
  if (found) return <Report key={shown} report={found} />;
  return (
    <Page title="Reports" subtitle="Each can be narrowed, and downloaded.">
      <div class="tiles">
        {[
          ...reports.map(([id, title, about]) => [`/reports?show=${id}`, title, about] as const),
          ...accountReports,
        ].map(([href, title, about]) => (
          <a key={href} class="card" href={href}>
            <strong>{title}</strong>
            <span class="muted">{about}</span>
          </a>
        ))}
      </div>
    </Page>
  );
}

const findContracts = async (text: string) =>
  (await request(ReportPickContract, { text })).contracts.nodes.map(({ id, number, customer }) => ({
    id,
    label: number,
    detail: customer.name,
  }));

const findUnits = async (text: string): Promise<Choice[]> =>
  (await request(ReportPickUnit, { text })).equipmentList.nodes;

function Report({ report: [, title, about, Body, dates] }: { report: (typeof reports)[number] }) {
  const [from, to, productClass] = [useFilter("from"), useFilter("to"), useFilter("class")];
  const [customer, contract, unit] = [useFilter("customer"), useFilter("contract"), useFilter("unit")];
  const ids = {
    customerId: optional(customer.value),
    contractId: optional(contract.value),
    equipmentId: optional(unit.value),
  };
  const wanted = { customer: !!customer.value, contract: !!contract.value, unit: !!unit.value };
  const names = useQuery(ReportFilterNames, Object.values(wanted).includes(true) ? { ...ids, ...wanted } : null).data;
  const classes = useQuery(OfficeChoices, {}).data?.productClasses.nodes;
  const picked = ({ value: id, onChange }: typeof unit, named?: { label: string } | null) => ({
    name: "",
    placeholder: "All",
    value: id ? { id, label: named?.label ?? "" } : null,
    onChange: (choice: Choice | null) => onChange(choice?.id ?? ""),
  });
  const whole = ({ value }: typeof from) => dates && wholeDate(value);
  return (
    <Page title={title} subtitle={about} back={{ href: "/reports", label: "Reports" }}>
      <div class="filters">
        {dates && (
          <>
            <DateField label={`${dates} from`} {...from} />
            <DateField label="To" {...to} />
          </>
        )}
        <CustomerPicker label="Customer" {...picked(customer, names?.customer)} />
        <SelectField label="Class" options={byName("All", classes)} {...productClass} />
        <Picker label="Contract" search={findContracts} {...picked(contract, names?.contract)} />
        <Picker label="Unit" search={findUnits} {...picked(unit, names?.equipment)} />
      </div>
      <Body filter={{ from: whole(from), to: whole(to), classId: optional(productClass.value), ...ids }} />
    </Page>
  );
}
