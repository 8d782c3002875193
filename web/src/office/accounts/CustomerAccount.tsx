import { useState } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import { type AccountItemFragment, AccountOpen } from "../../generated/api";
import { can } from "../../shell/session";
import { Table } from "../../ui/Table";
import { isNegative, isZero, money, today } from "../../ui/format";
import { Badge, Card } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { contractLink, day } from "../parts";
import { ReceiptTable } from "./Receipts";
import { ApplyCredit, RefundCredit } from "./creditDialogs";
import { TakePayment } from "./receiptDialogs";

const pathOf = ({ invoice, receipt, contract }: AccountItemFragment) =>
  invoice ? `/invoices/${invoice.id}` : receipt ? `/receipts/${receipt.id}` : `/contracts/${contract!.id}`;

/** What a customer owes and is owed, with the ways to settle it. */
export function OpenItems({ id }: { id: string }) {
  const open = useOpen();
  const [shown, setShown] = useState(10);
  const query = useQuery(AccountOpen, { id });
  const customer = query.data?.customer;
  const items = customer?.openItems ?? [];
  const mayUseCredit = customer && can("COUNTER") && !isZero(customer.credit);
  return (
    <Card
      flush
      title="Account"
      actions={
        <>
          <a class="button small" href={`/statements?customer=${id}`}>
            Statement
          </a>
          {mayUseCredit && (
            <button class="button small" onClick={open(RefundCredit, { customer })}>
              Refund credit
            </button>
          )}
          {mayUseCredit && items.some((item) => !isNegative(item.amount)) && (
            <button class="button small" onClick={open(ApplyCredit, { customer })}>
              Apply credit
            </button>
          )}
          {customer && can("COUNTER") && (
            <button class="button small" onClick={open(TakePayment, { customer })}>
              Take a payment
            </button>
          )}
        </>
      }
    >
      <Loaded query={query}>
        {() => (
          <Table
            label="Open items"
            rows={items.slice(0, shown)}
            href={pathOf}
            empty={<Empty title="Nothing is owed either way" />}
            columns={[
              {
                head: "Item",
                cell: (item) => <span class={item.invoice ? "nowrap" : undefined}>{item.description}</span>,
              },
              { head: "Contract", minor: true, cell: ({ contract }) => contract && contractLink(contract) },
              { head: "Date", minor: true, cell: (item) => day(item.day) },
              {
                head: "Due",
                cell: ({ dueOn }) =>
                  dueOn && (
                    <>
                      {day(dueOn)} {dueOn < today() && <Badge tone="bad">Overdue</Badge>}
                    </>
                  ),
              },
              { head: "Open", num: true, cell: (item) => money(item.amount) },
            ]}
          />
        )}
      </Loaded>
      {items.length > shown && (
        <div class="pager">
          <button class="button small" onClick={() => setShown(Infinity)}>
            Show all {items.length}
          </button>
        </div>
      )}
    </Card>
  );
}

export const CustomerReceipts = ({ id }: { id: string }) => (
  <Card flush title="Receipts">
    <ReceiptTable filter={{ customerId: id }} first={5} empty={<Empty title="No money has changed hands yet" />} />
  </Card>
);
