import { usePages, useQuery } from "../../api/useQuery";
import { JournalEntries, type JournalLineFragment, JournalTrialBalance } from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { PagedTable, Table } from "../../ui/Table";
import { DateField } from "../../ui/fields";
import { addDays, money, plural, today } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { customerLink, day, invoiceLink, wholeDate } from "../parts";
import { ClosingCard } from "./ClosingCard";
import { type Days, ExportCard } from "./ExportCard";

const firstOfMonth = (day: string) => `${day.slice(0, 8)}01`;

export function JournalPage() {
  const lastMonthEnd = addDays(firstOfMonth(today()), -1);
  const [from, setFrom] = useParam("from");
  const [to, setTo] = useParam("to");
  const days = { from: wholeDate(from) ?? firstOfMonth(wholeDate(to) ?? today()), to: wholeDate(to) ?? today() };
  const show = (first: string, last: string) => () => {
    setFrom(first);
    setTo(last);
  };
  return (
    <Page
      title="Journal"
      subtitle="Every invoice, credit, receipt and write-off as a double entry, for the accountant."
      actions={
        can("BILLING") && (
          <a class="button" href="/journal/accounts">
            Chart of accounts
          </a>
        )
      }
    >
      <div class="filters">
        <DateField label="From" name="from" value={from || days.from} onChange={setFrom} />
        <DateField label="To" name="to" value={to || days.to} onChange={setTo} />
        <div class="row journal-months">
          <button class="button" onClick={show(firstOfMonth(lastMonthEnd), lastMonthEnd)}>
            Last month
          </button>
          <button class="button" onClick={show("", "")}>
            This month
          </button>
        </div>
      </div>
      <div class="with-aside details">
        <TrialBalance days={days} />
        <div class="stack">
          <ExportCard days={days} />
          <ClosingCard suggested={days.to < today() ? days.to : lastMonthEnd} />
        </div>
      </div>
      <Entries days={days} />
    </Page>
  );
}

const side = (amount: string | null) => amount && money(amount);

function TrialBalance({ days }: { days: Days }) {
  const query = useQuery(JournalTrialBalance, days, { debounce: 300 });
  return (
    <Card flush title="Trial balance of these days">
      <div aria-busy={query.loading}>
        <Loaded query={query}>
          {({ trialBalance: { lines, debits, credits, entries } }) => (
            <Table
              label="Trial balance"
              rows={lines}
              empty={<Empty title="No account has moved in these days" />}
              columns={[
                {
                  head: "Account",
                  cell: (line) => <span class="account-name">{line.account}</span>,
                  foot: plural(entries, "entry", "entries"),
                },
                { head: "Debit", num: true, cell: (line) => side(line.debit), foot: money(debits) },
                { head: "Credit", num: true, cell: (line) => side(line.credit), foot: money(credits) },
              ]}
            />
          )}
        </Loaded>
      </div>
    </Card>
  );
}

function Entries({ days }: { days: Days }) {
  const pages = usePages(JournalEntries, days, (data) => data.journal);
  // Each line of an entry has a row of its own across three columns, so an empty one must keep its height.
  const eachLine = (text: (line: JournalLineFragment) => string | null) => (entry: { lines: JournalLineFragment[] }) =>
    entry.lines.map((line, i) => (
      <div key={i} class="nowrap">
        {text(line) || "\u00a0"}
      </div>
    ));
  return (
    <Card flush title="Entries">
      <PagedTable
        label="Entries"
        pages={pages}
        empty={<Empty title="These days have no entries" />}
        columns={[
          {
            head: "Entry",
            cell: (entry) => (
              <>
                {entry.invoice ? invoiceLink(entry.invoice) : entry.reference}
                <small>{day(entry.day)}</small>
              </>
            ),
          },
          {
            head: "Customer",
            minor: true,
            cell: (entry) => (
              <>
                {customerLink({ id: entry.customer.id, name: entry.customerName })}
                <small>{entry.description}</small>
              </>
            ),
          },
          { head: "Account", cell: eachLine((line) => line.account) },
          { head: "Debit", num: true, cell: eachLine((line) => side(line.debit)) },
          { head: "Credit", num: true, cell: eachLine((line) => side(line.credit)) },
        ]}
      />
    </Card>
  );
}
