import type { ComponentChildren } from "preact";
import { usePages, useQuery } from "../../api/useQuery";
import {
  type AccountReceiptFragment,
  AccountReceiptTotals,
  AccountReceipts,
  type ReceiptFilter,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { PagedTable } from "../../ui/Table";
import { DateField, SearchBox } from "../../ui/fields";
import { date, isZero, money, moneySigned, optional, spelled, today, unsigned } from "../../ui/format";
import { Badge, Card, Page, Stat } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { Downloads } from "../insight/frame";
import { customerLink, useFilter, wholeDate } from "../parts";
import { CustomerFilter } from "./CustomerFilter";
import { TakePayment } from "./receiptDialogs";

export const VoidBadge = ({ voidedBy }: AccountReceiptFragment) =>
  voidedBy && <Badge tone="warn">{voidedBy.moved ? "Moved" : "Voided"}</Badge>;

export function ReceiptTable({
  filter,
  first,
  empty,
}: {
  filter: ReceiptFilter;
  first?: number;
  empty: ComponentChildren;
}) {
  const pages = usePages(AccountReceipts, { filter, first }, (data) => data.receipts);
  return (
    <PagedTable
      label="Receipts"
      pages={pages}
      href={({ id, voids }) => `/receipts/${voids?.id ?? id}`}
      empty={empty}
      columns={[
        { head: "Date", cell: (receipt) => date(receipt.day) },
        !filter.customerId && { head: "Customer", cell: (receipt) => customerLink(receipt.customer) },
        {
          head: "What",
          cell: (receipt) => (
            <>
              {receipt.description} <VoidBadge {...receipt} />
              <small>
                {receipt.method} {receipt.reference}
              </small>
            </>
          ),
        },
        { head: "Clerk", minor: true, cell: (receipt) => receipt.recordedBy },
        { head: "Amount", num: true, cell: (receipt) => money(receipt.amount) },
      ]}
    />
  );
}

export function Receipts() {
  const open = useOpen();
  const [text, setText] = useParam("q");
  const [from, setFrom] = useParam("from", `${today().slice(0, 8)}01`);
  const [to, customer] = [useFilter("to"), useFilter("customer")];
  const filter = { from: wholeDate(from), to: wholeDate(to.value), customerId: optional(customer.value) };
  const searching = !!optional(text);
  const totals = useQuery(AccountReceiptTotals, searching ? null : { filter }).data?.receiptTotals;
  return (
    <Page
      title="Receipts"
      subtitle="All money that came in or went out."
      actions={
        <>
          <a class="button" href="/statements">
            Statements
          </a>
          {can("COUNTER") && (
            <button class="button primary" onClick={open(TakePayment, {})}>
              Take a payment
            </button>
          )}
        </>
      }
    >
      <div class="toolbar">
        <SearchBox label="Reference or customer" value={text} onChange={setText} />
      </div>
      {!searching && (
        <div class="filters">
          <DateField label="From" name="from" value={from} onChange={setFrom} />
          <DateField label="To" {...to} />
          <CustomerFilter {...customer} />
        </div>
      )}
      {!!totals?.length && (
        <div class="stats">
          {totals.map(({ method, net, out }) => (
            <Stat
              key={method}
              label={spelled(method)}
              value={moneySigned(net)}
              note={!isZero(out) && `after ${money(unsigned(out))} refunded`}
            />
          ))}
        </div>
      )}
      <Card
        flush
        title={searching ? "Of any date" : "The last recorded first"}
        actions={!searching && <Downloads report="receipts" params={filter} />}
      >
        <ReceiptTable
          filter={searching ? { text } : filter}
          empty={<Empty title="No receipt matches">Try fewer letters, or other dates.</Empty>}
        />
      </Card>
    </Page>
  );
}
