import { useState } from "preact/hooks";
import { Steps } from "../ui/explain";
import { date, localized, money, moneySigned, quantity } from "../ui/format";
import { type Charge, type Invoice, call, useAnswer } from "./api";

export function InvoiceView({ id }: { id: string }) {
  const { data: invoice, error } = useAnswer<Invoice>(`invoices/${encodeURIComponent(id)}`);
  if (error) {
    return (
      <>
        <h1>This invoice cannot be shown</h1>
        <p role="alert">{error}</p>
      </>
    );
  }
  if (!invoice) return <p aria-busy="true">Loading…</p>;
  const bills = invoice.kind === "INVOICE";
  return (
    <>
      <div>
        <h1>
          {bills ? "Invoice" : "Credit note"} {invoice.number}
        </h1>
        <p class="muted">
          {date(invoice.issuedOn)} · Contract {invoice.contractNumber}
          {invoice.poNumber && ` · Your order ${invoice.poNumber}`}
          {invoice.originalNumber && ` · Corrects ${invoice.originalNumber}`}
        </p>
      </div>
      <section class="card" aria-label="Totals">
        <Sum label="Subtotal" value={money(invoice.subtotal)} />
        {invoice.taxes.map(({ code, percent, tax }, i) => (
          <Sum key={i} label={`${code} at ${quantity(percent)}%`} value={money(tax)} />
        ))}
        <Sum strong label="Total" value={moneySigned(invoice.total)} />
        {bills && <Sum strong label={`To pay by ${date(invoice.dueOn)}`} value={moneySigned(invoice.balanceDue)} />}
        <Download invoice={invoice} />
      </section>
      {invoice.charges.map((charge, i) => (
        <ChargeCard key={i} charge={charge} reversal={invoice.reversal} open={invoice.charges.length <= 6} />
      ))}
    </>
  );
}

const Sum = ({ label, value, strong }: { label: string; value: string; strong?: boolean }) => (
  <p class={strong ? "beside result" : "beside"}>
    <span>{label}</span>
    <span class="num">{value}</span>
  </p>
);

/** The PDF is fetched and then saved, because a plain link to it would have to carry the token. */
function Download({ invoice }: { invoice: Invoice }) {
  const [error, setError] = useState("");
  async function save() {
    setError("");
    const file = await (await call(`invoices/${invoice.id}/pdf`)).blob();
    const download = `${invoice.number}.pdf`;
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download }).click();
  }
  return (
    <>
      <button class="button" onClick={() => void save().catch((failure: Error) => setError(failure.message))}>
        Download the PDF
      </button>
      {error && (
        <p class="bad" role="alert">
          {error}
        </p>
      )}
    </>
  );
}

function ChargeCard({ charge, reversal, open }: { charge: Charge; reversal: boolean; open: boolean }) {
  const { readings, lines, steps } = charge;
  return (
    <section class="card">
      <div class="beside">
        <h2>{charge.description}</h2>
        <strong class="num">{money(charge.amount)}</strong>
      </div>
      {charge.restatementCause && <p>{charge.restatementCause}</p>}
      {readings.map((each, i) => (
        <p key={i} class="muted">
          {readings.length > 1 ? `${each.unitNumber}:` : "From"} <b>{quantity(each.meterOut)}</b> on {date(each.outAt)}{" "}
          to <b>{quantity(each.meterIn)}</b> on {date(each.inAt)}
          {each.estimated && ", an estimate"}
        </p>
      ))}
      {lines.some((line) => line.detail || line.rate) &&
        lines.map((line, i) => (
          <p key={i} class="beside">
            <span>
              {localized(line.detail)}
              {line.rate && (
                <small>
                  {quantity(line.quantity)} × {money(line.rate)}
                </small>
              )}
            </span>
            <span class="num">{money(line.amount)}</span>
          </p>
        ))}
      {steps.length > 0 && (
        <details open={open}>
          <summary>{reversal ? "How the reversed charge was worked out" : "How it was worked out"}</summary>
          <Steps steps={steps} />
        </details>
      )}
    </section>
  );
}
