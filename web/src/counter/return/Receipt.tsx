import type { ReturnReceiptFragment } from "../../generated/api";
import { Icon } from "../../ui/Icon";
import { date, isNegative, isZero, moneySigned, unsigned, words } from "../../ui/format";
import { Facts } from "../../ui/layout";
import { invoicePdf, paymentReceipt } from "../../ui/nouns";
import { lineNames } from "../contract/names";

/** What the last return posted, with its invoice at hand while the next unit is scanned. */
export function Receipt({ receipt, onClose }: { receipt: ReturnReceiptFragment; onClose: () => void }) {
  const { contract, invoice, payment, lines, depositApplied } = receipt;
  const owed = contract.balanceDue;
  return (
    <section class="card receipt" role="status" aria-label="Posted">
      <Icon name="check" />
      <div class="stack">
        <div>
          <h2>
            {contract.kind === "RENTAL" ? "Returned" : "Ended"}: {lineNames(lines.map(({ line }) => line))}
          </h2>
          <p class="muted">
            {contract.customer.name} · <a href={`/contracts/${contract.id}`}>{contract.number}</a>{" "}
            {contract.status === "OPEN" ? "stays open for what is still out" : "has ended"}
            {!invoice && ". The charges wait for its next invoice."}
          </p>
        </div>
        <Facts
          across
          items={[
            [words(invoice?.kind ?? "INVOICE"), invoice && <a href={`/invoices/${invoice.id}`}>{invoice.number}</a>],
            ["Total", invoice && moneySigned(invoice.total)],
            ["Deposit applied", !isZero(depositApplied) && moneySigned(depositApplied)],
            [
              payment?.kind === "REFUND" ? "Refunded" : "Paid",
              payment && `${moneySigned(unsigned(payment.amount))} (${payment.method})`,
            ],
            [isNegative(owed) ? "To refund" : "Left to pay", <strong>{moneySigned(unsigned(owed))}</strong>],
            ["Due", invoice && !isZero(owed) && !isNegative(owed) && date(invoice.dueOn)],
          ]}
        />
      </div>
      <div class="row">
        {invoice && (
          <a class="button primary" href={invoicePdf(invoice.id)} target="_blank">
            <Icon name="invoice" /> Open the {words(invoice.kind).toLowerCase()} PDF
          </a>
        )}
        {payment && (
          <a class="button" href={paymentReceipt(payment.id)} target="_blank">
            Print the receipt
          </a>
        )}
        <button class="button quiet" aria-label="Dismiss" onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
    </section>
  );
}
