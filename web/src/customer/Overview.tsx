import { date, isZero, moneySigned, plural } from "../ui/format";
import { type Account, linkTo } from "./api";

export function Overview({ account: { invoices, meters, today } }: { account: Account }) {
  const wanted = meters.filter((meter) => meter.wanted).length;
  return (
    <>
      <h1>Your account</h1>
      {meters.length > 0 && (
        <section class="card">
          <h2>Meter readings</h2>
          <p>{wanted > 0 ? `We need ${plural(wanted, "reading")} for your bill.` : "None is needed just now."}</p>
          <a class={wanted > 0 ? "button primary" : "button"} href={linkTo("/readings")}>
            Enter readings
          </a>
        </section>
      )}
      <section class="card">
        <h2>Invoices</h2>
        {invoices.length === 0 && <p class="muted">There are none yet.</p>}
        {invoices.map(({ id, number, kind, issuedOn, dueOn, total, balanceDue }) => (
          <a key={id} class="beside item" href={linkTo(`/invoices/${id}`)}>
            <span>
              <b>{number}</b>
              <small>{date(issuedOn)}</small>
            </span>
            <span class="num">
              {moneySigned(total)}
              {kind === "CREDIT_NOTE" ? (
                <small>Credit note</small>
              ) : isZero(balanceDue) ? (
                <small>Nothing to pay</small>
              ) : (
                <small class={dueOn < today ? "bad" : undefined}>
                  {moneySigned(balanceDue)} due {date(dueOn)}
                </small>
              )}
            </span>
          </a>
        ))}
      </section>
    </>
  );
}
