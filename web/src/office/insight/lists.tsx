// The reports that list things.
import type { ComponentChildren } from "preact";
import { usePages } from "../../api/useQuery";
import {
  type ReportAgedFragment,
  ReportBalances,
  ReportJournal,
  ReportMissing,
  ReportOverdue,
  ReportServiceDue,
  ReportUnbilled,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { PagedTable } from "../../ui/Table";
import { SelectField } from "../../ui/fields";
import { date, dateTime, isNegative, isZero, money, period, quantity, unsigned } from "../../ui/format";
import { Badge, Card } from "../../ui/layout";
import { count } from "../../ui/nouns";
import { Empty } from "../../ui/states";
import { amount, contractLink, customerLink, day, invoiceLink, unitLink } from "../parts";
import { Downloads, type Filtered } from "./frame";

const List = (props: {
  title: string;
  report: string;
  params: object;
  choice?: ComponentChildren;
  children: ComponentChildren;
}) => (
  <Card
    flush
    title={props.title}
    actions={
      <>
        {props.choice}
        <Downloads {...props} />
      </>
    }
  >
    {props.children}
  </Card>
);

export function Unbilled({ filter }: Filtered) {
  const pages = usePages(ReportUnbilled, { filter }, (data) => data.unbilledOverage);
  return (
    <List title="Largest first, before tax" report="unbilled-overage" params={filter}>
      <PagedTable
        label="Unbilled overage"
        pages={pages}
        empty={<Empty title="No overage waits to be billed" />}
        columns={[
          { head: "Customer", cell: (row) => customerLink(row.customer), foot: "Total" },
          { head: "Contract", cell: (row) => contractLink(row.contract) },
          {
            head: "Meter",
            cell: (row) => (
              <>
                {row.equipment && unitLink(row.equipment)} {row.meterName}
              </>
            ),
          },
          {
            head: "Next bill",
            cell: (row) => (
              <>
                {day(row.nextBillOn)} {row.assessed && <Badge tone="info">Assessed</Badge>}
              </>
            ),
          },
          {
            head: "Amount",
            num: true,
            cell: (row) => money(row.amount),
            foot: money(pages.answer?.unbilledOverage.total),
          },
        ]}
      />
    </List>
  );
}

export function Missing({ filter }: Filtered) {
  const [days, setDays] = useParam("stale", "45");
  const staleAfterDays = Number(days);
  const pages = usePages(ReportMissing, { filter, staleAfterDays }, (data) => data.missingReadings);
  const choice = (
    <SelectField
      label="Stale after"
      hideLabel
      name="stale"
      value={days}
      onChange={setDays}
      options={["7", "14", "30", "45", "90"].map((n) => [n, `Stale after ${n} days`] as const)}
    />
  );
  return (
    <List title="Longest unread first" report="missing-readings" params={{ ...filter, staleAfterDays }} choice={choice}>
      <PagedTable
        label="Missing readings"
        pages={pages}
        empty={<Empty title="Every meter has been read" />}
        columns={[
          {
            head: "Meter",
            cell: (row) => (
              <>
                {unitLink(row.equipment)} {row.meter.name}
              </>
            ),
          },
          { head: "Customer", cell: (row) => customerLink(row.customer) },
          { head: "Contract", minor: true, cell: (row) => contractLink(row.contract) },
          {
            head: "Why",
            cell: (row) => (row.missing ? <Badge tone="warn">Bill due {date(row.dueOn)}</Badge> : <Badge>Stale</Badge>),
          },
          { head: "Last read", cell: (row) => day(row.lastReadAt) },
          { head: "Days", num: true, cell: (row) => row.daysUnread },
        ]}
      />
    </List>
  );
}

export function Overdue({ filter }: Filtered) {
  const pages = usePages(ReportOverdue, { filter }, (data) => data.overdueReturns);
  return (
    <List title="Longest overdue first" report="overdue-returns" params={filter}>
      <PagedTable
        label="Overdue returns"
        pages={pages}
        empty={<Empty title="Nothing is overdue" />}
        columns={[
          {
            head: "Unit",
            cell: (row) => (
              <>
                {row.equipment && unitLink(row.equipment)}
                <small>{row.description}</small>
              </>
            ),
          },
          {
            head: "Customer",
            cell: (row) => (
              <>
                {customerLink(row.customer)}
                <small>{row.customer.phone}</small>
              </>
            ),
          },
          { head: "Contract", cell: (row) => contractLink(row.contract) },
          { head: "Due back", cell: (row) => dateTime(row.dueBackAt) },
          { head: "Days late", num: true, cell: (row) => row.daysOverdue },
        ]}
      />
    </List>
  );
}

export function ServiceDue({ filter }: Filtered) {
  const [within, setWithin] = useParam("within", "10");
  const withinPercent = Number(within);
  const pages = usePages(ReportServiceDue, { filter, withinPercent }, (data) => data.serviceDue);
  const choice = (
    <SelectField
      label="How near"
      hideLabel
      name="within"
      value={within}
      onChange={setWithin}
      options={[
        ["0", "Due now"],
        ["10", "Within 10% of the interval"],
        ["25", "Within 25%"],
        ["100", "Every service"],
      ]}
    />
  );
  return (
    <List title="Furthest past first" report="service-due" params={{ ...filter, withinPercent }} choice={choice}>
      <PagedTable
        label="Service due"
        pages={pages}
        empty={<Empty title="No service is due">Service intervals are set on a unit's page.</Empty>}
        columns={[
          {
            head: "Unit",
            cell: (row) => (
              <>
                {unitLink(row.equipment)}
                <small>{row.equipment.description}</small>
              </>
            ),
          },
          {
            head: "Service",
            cell: (row) => (
              <>
                {row.name}
                <small>Every {count(row.every, row.meter)}</small>
              </>
            ),
          },
          { head: "Due at LTD", num: true, cell: (row) => count(row.dueAtLtd, row.meter) },
          { head: "LTD now", num: true, cell: (row) => count(row.ltd, row.meter) },
          {
            head: "Left",
            num: true,
            cell: ({ remaining, meter }) =>
              isNegative(remaining) ? (
                <Badge tone="bad">{count(unsigned(remaining), meter)} over</Badge>
              ) : (
                count(remaining, meter)
              ),
          },
        ]}
      />
    </List>
  );
}

export const ages = [
  ["current", "Not yet due"],
  ["days1To30", "1–30"],
  ["days31To60", "31–60"],
  ["days61To90", "61–90"],
  ["over90", "Over 90"],
  ["credit", "Credit"],
  ["total", "Total"],
] as const;

/** A table of customers' balances by age, with the total of all its pages at the foot. */
export const agedColumns = (total: ReportAgedFragment | undefined) => [
  {
    head: "Customer",
    cell: (row: { customer: { id: string; name: string } }) => customerLink(row.customer),
    foot: "Total",
  },
  ...ages.map(([age, head]) => ({
    head,
    num: true,
    cell: (row: { balance: ReportAgedFragment }) => amount(row.balance[age]),
    foot: money(total?.[age]),
  })),
];

export function Balances({ filter }: Filtered) {
  const pages = usePages(ReportBalances, { filter }, (data) => data.balancesByAge);
  const total = pages.answer?.balancesByAge.total;
  return (
    <List title="By days past the due date" report="balances-by-age" params={filter}>
      <PagedTable
        label="Balances by age"
        pages={pages}
        empty={<Empty title="No customer owes anything" />}
        columns={agedColumns(total)}
      />
    </List>
  );
}

export function Journal({ filter }: Filtered) {
  const pages = usePages(ReportJournal, { filter }, (data) => data.meterJournal);
  return (
    <List title="Oldest first, before tax" report="meter-journal" params={filter}>
      <PagedTable
        label="Meter journal"
        pages={pages}
        empty={<Empty title="No meter charge was assessed or reversed in these dates" />}
        columns={[
          {
            head: "When",
            cell: (entry) => (
              <>
                {day(entry.at)}
                <small>{entry.operator}</small>
              </>
            ),
          },
          {
            head: "Invoice",
            cell: (entry) => (
              <>
                {entry.invoice ? invoiceLink(entry.invoice) : "None"}{" "}
                {entry.action === "REVERSAL" && <Badge tone="warn">Reversal</Badge>}
                <small>{contractLink(entry.contract)}</small>
              </>
            ),
          },
          {
            head: "Readings",
            cell: ({ charge }) => (
              <>
                {charge.readings.map((each, i) => (
                  <div key={i}>
                    {each.unitNumber} {each.meter.name}{" "}
                    <span class="nowrap">
                      {quantity(each.meterOut)} to {quantity(each.meterIn)}
                    </span>
                  </div>
                ))}
                <small>{period(charge.periodStart, charge.periodEnd)}</small>
              </>
            ),
          },
          {
            head: "Tiers",
            minor: true,
            cell: (entry) =>
              entry.rows.map((row, i) => (
                <small key={i}>
                  {row.description}: {!isZero(row.unitsBilled) && `${quantity(row.unitsBilled)} for `}
                  {money(row.amountBilled)}
                  {!isZero(row.amountCredited) &&
                    `; ${quantity(row.unitsCredited)} credited, ${money(row.amountCredited)}`}
                </small>
              )),
          },
          { head: "Amount", num: true, cell: (entry) => amount(entry.amount) },
        ]}
      />
    </List>
  );
}

export const InvoiceExport = ({ filter }: Filtered) => (
  <List title="A row for each invoice line" report="invoices" params={filter}>
    <p class="card-body">
      Each row has its invoice, customer, sales account and tax, and for a meter its readings, period, allowance,
      credits and tier. The filters above apply to the download.
    </p>
  </List>
);
