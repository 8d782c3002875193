import type { ComponentChildren } from "preact";
import { usePages } from "../../api/useQuery";
import { type InvoiceFilter, type InvoiceKind, type OfficeInvoiceFragment, OfficeInvoices } from "../../generated/api";
import { useParam } from "../../shell/router";
import { PagedTable } from "../../ui/Table";
import { DateField, SearchBox } from "../../ui/fields";
import { isZero, money, optional } from "../../ui/format";
import { Badge, Card, Page, Tabs } from "../../ui/layout";
import { purposeOf } from "../../ui/nouns";
import { Empty } from "../../ui/states";
import { amount, contractLink, day, wholeDate } from "../parts";

type Standing = Pick<OfficeInvoiceFragment, "kind" | "overdue" | "total" | "balanceDue" | "credited" | "writtenOff">;

export function InvoiceBadge({ kind, overdue, total, balanceDue, credited, writtenOff }: Standing) {
  if (kind === "CREDIT_NOTE") return <Badge>Credit note</Badge>;
  if (!isZero(credited) && credited === total && isZero(balanceDue)) return <Badge>Credited</Badge>;
  const closed = isZero(writtenOff) ? <Badge tone="good">Settled</Badge> : <Badge tone="warn">Written off</Badge>;
  const open = overdue ? <Badge tone="bad">Overdue</Badge> : <Badge tone="info">Open</Badge>;
  return (
    <>
      {isZero(balanceDue) ? closed : open} {!isZero(credited) && <Badge>Partly credited</Badge>}
    </>
  );
}

export function InvoiceTable({
  filter,
  first,
  empty,
}: {
  filter: InvoiceFilter;
  first?: number;
  empty: ComponentChildren;
}) {
  const pages = usePages(OfficeInvoices, { filter, first }, (data) => data.invoices);
  const everyone = !filter.customerId;
  return (
    <PagedTable
      label="Invoices"
      pages={pages}
      href={({ id }) => `/invoices/${id}`}
      empty={empty}
      columns={[
        { head: "Number", cell: (invoice) => <span class="nowrap">{invoice.number}</span> },
        { head: "Date", cell: (invoice) => day(invoice.issuedOn) },
        everyone && { head: "Customer", cell: (invoice) => invoice.billToName },
        { head: "Contract", minor: true, cell: (invoice) => contractLink(invoice.contract) },
        everyone && { head: "For", minor: true, cell: (invoice) => purposeOf(invoice) },
        { head: "Status", cell: (invoice) => <InvoiceBadge {...invoice} /> },
        { head: "Total", num: true, cell: (invoice) => money(invoice.total) },
        { head: "Open", num: true, cell: (invoice) => amount(invoice.balanceDue) },
      ]}
    />
  );
}

export function Invoices() {
  const [text, setText] = useParam("q");
  const [kind, setKind] = useParam<InvoiceKind | "unpaid" | "overdue" | "">("kind");
  const [from, setFrom] = useParam("from");
  const [to, setTo] = useParam("to");
  const standing = kind === "unpaid" || kind === "overdue" ? { [kind]: true } : { kind: kind || undefined };
  const filter = { text: optional(text), ...standing, from: wholeDate(from), through: wholeDate(to) };
  const empty = Object.values(filter).some(Boolean) ? (
    <Empty title="No invoice matches">Try fewer letters, or other dates.</Empty>
  ) : (
    <Empty title="No invoices yet">A return posts one, and so does a billing run.</Empty>
  );
  return (
    <Page
      title="Invoices"
      actions={
        <a class="button" href="/reports?show=invoices">
          Export
        </a>
      }
    >
      <div class="toolbar">
        <SearchBox label="Number, PO or customer" value={text} onChange={setText} />
        <Tabs
          label="Kind"
          value={kind}
          onChange={setKind}
          options={[
            ["", "All"],
            ["INVOICE", "Invoices"],
            ["unpaid", "Unpaid"],
            ["overdue", "Overdue"],
            ["CREDIT_NOTE", "Credit notes"],
          ]}
        />
        <div class="row inline-fields">
          <DateField label="From" name="from" value={from} onChange={setFrom} />
          <DateField label="To" name="to" value={to} onChange={setTo} />
        </div>
      </div>
      <Card flush>
        <InvoiceTable filter={filter} empty={empty} />
      </Card>
    </Page>
  );
}
