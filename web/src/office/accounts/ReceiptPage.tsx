import { useQuery } from "../../api/useQuery";
import { ReceiptMail } from "../../counter/mail/RecordMail";
import { AccountReceiptPage } from "../../generated/api";
import { can } from "../../shell/session";
import { Icon } from "../../ui/Icon";
import { Table } from "../../ui/Table";
import { date, dateTime, isZero, money, moneySigned, negated, unsigned } from "../../ui/format";
import { Card, Facts, Page, Stat } from "../../ui/layout";
import { Empty, Notice } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { Found, contractLink, customerLink, day, invoiceLink } from "../parts";
import { VoidBadge } from "./Receipts";
import { MoveReceipt, VoidReceipt } from "./receiptDialogs";

export function ReceiptPage({ id }: { id: string }) {
  const open = useOpen();
  const query = useQuery(AccountReceiptPage, { id });
  return (
    <Found query={query} pick={(data) => data.receipt} noun="receipt">
      {(receipt) => {
        const { voids, voidedBy } = receipt;
        const mayMend = can("BILLING") && !voids && !voidedBy;
        return (
          <Page
            title={`${receipt.description}, no. ${receipt.id}`}
            badge={<VoidBadge {...receipt} />}
            subtitle={customerLink(receipt.customer)}
            back={{ href: "/receipts", label: "Receipts" }}
            actions={
              <>
                {mayMend && (
                  <button class="button" onClick={open(VoidReceipt, { receipt })}>
                    Void
                  </button>
                )}
                {mayMend && receipt.kind === "PAYMENT" && (
                  <button class="button" onClick={open(MoveReceipt, { receipt })}>
                    Move
                  </button>
                )}
                <a class="button" href={`/receipts/${id}/pdf`} target="_blank">
                  <Icon name="download" />
                  PDF
                </a>
              </>
            }
          >
            {voidedBy && (
              <Notice tone="warn">
                {voidedBy.moved ? "Moved to another customer" : "Voided"} on {date(voidedBy.day)}. {voidedBy.reason}
              </Notice>
            )}
            {voids && (
              <Notice>
                It cancels <a href={`/receipts/${voids.id}`}>receipt {voids.id}</a>.
              </Notice>
            )}
            <div class="with-aside details">
              <Card flush title="Where it went">
                <Table
                  label="Allocations"
                  rows={receipt.payments}
                  empty={<Empty title="No contract has had any of it" />}
                  columns={[
                    { head: "Date", minor: true, cell: (payment) => day(payment.day) },
                    { head: "Contract", cell: (payment) => contractLink(payment.contract) },
                    { head: "Invoice", cell: ({ invoice }) => invoice && invoiceLink(invoice) },
                    { head: "What", minor: true, cell: (payment) => payment.description },
                    {
                      head: "Amount",
                      num: true,
                      cell: ({ amount, takesBack }) => money(takesBack ? negated(amount) : amount),
                    },
                  ]}
                />
              </Card>
              <div class="stack">
                <Stat
                  label="Amount"
                  value={moneySigned(unsigned(receipt.amount))}
                  note={!isZero(receipt.unapplied) && `${moneySigned(receipt.unapplied)} is on account`}
                />
                <ReceiptMail id={id} />
                <Card title="Details">
                  <Facts
                    items={[
                      ["Method", receipt.method],
                      ["Reference", receipt.reference],
                      ["Paid", dateTime(receipt.paidAt)],
                      ["Counts on", date(receipt.day)],
                      ["Clerk", receipt.recordedBy],
                      ["Why", receipt.reason],
                    ]}
                  />
                </Card>
              </div>
            </div>
          </Page>
        );
      }}
    </Found>
  );
}
