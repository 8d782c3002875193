import { useState } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import { InvoiceMail } from "../../counter/mail/RecordMail";
import { type OfficeChargeFragment, type OfficeInvoiceFragment, OfficeInvoicePage } from "../../generated/api";
import { can } from "../../shell/session";
import { Icon } from "../../ui/Icon";
import { useOpen } from "../../ui/useOpen";
import { MeterSum, Steps, UsageBar } from "../../ui/explain";
import { date, isZero, money, moneySigned, negated, period, quantity, words } from "../../ui/format";
import { Badge, Card, Disclosure, Facts, Menu, Page } from "../../ui/layout";
import { count, invoicePdf, purposeOf, unitOf } from "../../ui/nouns";
import { Causes, ChargeName } from "../../ui/restated";
import { Notice } from "../../ui/states";
import { WriteOff } from "../accounts/WriteOff";
import { TakePayment } from "../accounts/receiptDialogs";
import { Found, contractLink, customerLink, invoiceLink } from "../parts";
import { CorrectBilled } from "./Correct";
import { InvoiceBadge } from "./Invoices";
import { Reassess } from "./Reassess";
import { CreditInvoice, ReverseCharge, ReverseInvoice } from "./invoiceDialogs";

export function InvoicePage({ id }: { id: string }) {
  const query = useQuery(OfficeInvoicePage, { id });
  return (
    <Found query={query} pick={(data) => data.invoice} noun="invoice">
      {(invoice) => <Invoice invoice={invoice} />}
    </Found>
  );
}

const listed = (invoices: { id: string; number: string }[]) =>
  invoices.map((invoice, i) => [i > 0 && ", ", invoiceLink(invoice)]);

function Invoice({ invoice }: { invoice: OfficeInvoiceFragment }) {
  const open = useOpen();
  const [shown, setShown] = useState(20);
  const { original, creditNotes, replacements, charges } = invoice;
  const reversal = invoice.reason === "REVERSAL";
  const bills = invoice.kind === "INVOICE";
  const sum = (label: string, value: string, strong?: boolean) => (
    <p key={label} class={strong ? "beside result" : "beside"}>
      <span>{label}</span>
      <span class="num">{strong ? moneySigned(value) : money(value)}</span>
    </p>
  );
  return (
    <Page
      title={invoice.number}
      badge={<InvoiceBadge {...invoice} />}
      subtitle={invoice.billToName}
      back={{ href: "/invoices", label: "Invoices" }}
      actions={
        <>
          {can("BILLING") && bills && !reversal && invoice.credited !== invoice.total && (
            <button class="button" onClick={open(CreditInvoice, { invoice })}>
              Credit part
            </button>
          )}
          {can("BILLING") && !isZero(invoice.balanceDue) && (
            <button
              class="button"
              onClick={open(WriteOff, {
                debt: { invoiceId: invoice.id },
                number: invoice.number,
                open: invoice.balanceDue,
              })}
            >
              Write off
            </button>
          )}
          {can("BILLING") && !reversal && charges.some((charge) => !charge.reversedAt) && (
            <button class="button" onClick={open(ReverseInvoice, { invoice })}>
              Reverse
            </button>
          )}
          <a class="button" href={invoicePdf(invoice.id)} target="_blank">
            <Icon name="download" />
            PDF
          </a>
          {can("COUNTER") && !isZero(invoice.balanceDue) && (
            <button
              class="button primary"
              onClick={open(TakePayment, { invoice, customer: { id: invoice.customer.id, name: invoice.billToName } })}
            >
              Record a payment
            </button>
          )}
        </>
      }
    >
      {(original || creditNotes.length > 0) && (
        <Notice>
          {original && (
            <>
              It {reversal ? "reverses charges of" : invoice.reason === "CHARGES" ? "credits part of" : "replaces"}{" "}
              {invoiceLink(original)}.{" "}
            </>
          )}
          {creditNotes.length > 0 && (
            <>
              {charges.every((charge) => charge.reversedAt) ? "Reversed" : "Credited in part"} by {listed(creditNotes)}
              .{" "}
            </>
          )}
          {replacements.length > 0 && <>Billed again on {listed(replacements)}.</>}
        </Notice>
      )}
      <div class="with-aside details">
        <div class="stack">
          {charges.slice(0, shown).map((charge) => (
            <Charge key={charge.id} charge={charge} invoice={invoice} />
          ))}
          {charges.length > shown && (
            <button class="button" onClick={() => setShown(Infinity)}>
              Show all {charges.length} charges
            </button>
          )}
        </div>
        <div class="stack">
          <section class="card sums" aria-label="Totals">
            {sum("Subtotal", invoice.subtotal)}
            {invoice.taxes.map(({ code, percent, taxable, tax, components }) => [
              sum(`${code} at ${quantity(percent)}%${invoice.taxes.length > 1 ? ` of ${money(taxable)}` : ""}`, tax),
              ...components.map((part) => (
                <p key={part.name} class="tax-part">
                  {part.name} {quantity(part.percent)}%: {money(part.tax)}
                </p>
              )),
            ])}
            {sum("Total", invoice.total, true)}
            {bills && sum("Paid or credited", negated(invoice.paid))}
            {!isZero(invoice.credited) && <p class="tax-part">Credited: {money(invoice.credited)}</p>}
            {!isZero(invoice.writtenOff) && <p class="tax-part">Written off: {money(invoice.writtenOff)}</p>}
            {bills && sum("Balance due", invoice.balanceDue, true)}
          </section>
          <InvoiceMail id={invoice.id} noun={bills ? "invoice" : "credit note"} />
          <Card title="Details">
            <Facts
              items={[
                [
                  "Bill to",
                  <>
                    {customerLink({ id: invoice.customer.id, name: invoice.billToName })}
                    <br />
                    {invoice.billToAddress}
                  </>,
                ],
                ["Contract", contractLink(invoice.contract)],
                ["PO", invoice.poNumber],
                ["Site", invoice.siteAddress],
                ["For", purposeOf(invoice)],
                ["Issued", date(invoice.issuedOn)],
                ["Due", bills && date(invoice.dueOn)],
                ["Posted by", invoice.postedBy],
                ["Note", invoice.note],
              ]}
            />
          </Card>
          {invoice.payments.length > 0 && (
            <Card title="Payments">
              {invoice.payments.map((payment) => (
                <p key={payment.id} class="beside">
                  <span>
                    {payment.description}, {date(payment.paidAt)}
                    <small>
                      {payment.method} {payment.reference}
                    </small>
                  </span>
                  <span class="num">{money(payment.kind === "REFUND" ? negated(payment.amount) : payment.amount)}</span>
                </p>
              ))}
            </Card>
          )}
        </div>
      </div>
    </Page>
  );
}

function RestatedSince({ charge: { restatedAt, restatedBy } }: { charge: OfficeChargeFragment }) {
  const whenBilled = restatedBy ? "waits for the next invoice" : "is billed once the meter is read";
  return (
    <p>
      This period was restated on {date(restatedAt)}. The amount here stands, and the difference{" "}
      {restatedBy?.invoice ? <>is on {invoiceLink(restatedBy.invoice)}</> : whenBilled}.
    </p>
  );
}

function Charge({ charge, invoice }: { charge: OfficeChargeFragment; invoice: OfficeInvoiceFragment }) {
  const open = useOpen();
  const { meterCalculation: figures, contractMeter: meter, readings } = charge;
  const reversal = invoice.reason === "REVERSAL";
  const lines = invoice.lines.filter((line) => line.charge?.id === charge.id);
  const stands = !charge.reversedAt;
  const unbilled = meter && !stands && (!meter.billedTo || Date.parse(meter.billedTo) < Date.parse(charge.periodEnd));
  const unit = meter ? unitOf[meter.kind] : "";
  const machine = [charge.model, charge.serial && `Serial ${charge.serial}`].filter(Boolean).join(" · ");
  return (
    <section class="card billed">
      <div class="beside">
        <h2>
          <ChargeName charge={charge} /> {!stands && !reversal && <Badge tone="warn">Reversed</Badge>}
          {charge.restatedAt && <Badge tone="warn">Restated since</Badge>}
        </h2>
        <strong class={stands || reversal ? "num" : "num struck"}>
          {money(reversal ? negated(charge.amount) : charge.amount)}
        </strong>
      </div>
      {machine && <small>{machine}</small>}
      <Causes charges={[charge]} />
      {charge.restatedAt && <RestatedSince charge={charge} />}
      {readings.map((each, i) => (
        <p key={i} class="muted">
          {readings.length > 1 ? `${each.unitNumber} ${each.meter.name}:` : "From"}{" "}
          <b>{count(each.meterOut, each.meter)}</b> on {date(each.outAt)} to <b>{count(each.meterIn, each.meter)}</b> on{" "}
          {date(each.inAt)} {each.estimated && <Badge tone="warn">Estimate</Badge>}
        </p>
      ))}
      {figures && !reversal && (
        <div class="stack tight working">
          <small>
            {period(charge.periodStart, charge.periodEnd)}. {words(figures.mode)}:{" "}
            {figures.toDate ? "the figures are totals to date" : "the period stands alone"}.
          </small>
          <MeterSum figures={figures} unit={unit} precision={meter?.precision} />
          {!isZero(figures.included) && <UsageBar used={figures.used} included={figures.included} unit={unit} />}
        </div>
      )}
      {lines.some((line) => line.detail || line.rate) && (
        <table class="steps" aria-label="Lines">
          <tbody>
            {lines.map((line, i) => (
              <tr key={i}>
                <td>
                  {line.detail}
                  {line.kind === "PREVIOUSLY_INVOICED" && line.category === "FEE" && " (waiver)"}
                  {invoice.taxes.length > 1 && line.taxCode && (
                    <small>
                      {line.taxCode} at {quantity(line.taxPercent)}%
                    </small>
                  )}
                </td>
                <td class="num muted">{line.rate && `${quantity(line.quantity)} × ${money(line.rate)}`}</td>
                <td class="num">{money(line.amount)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <div class="foot">
        {charge.steps.length > 0 && (
          <Disclosure title={reversal ? "How the reversed charge was worked out" : "How it was worked out"}>
            <Steps steps={charge.steps} />
          </Disclosure>
        )}
        {can("BILLING") && (
          <div class="row">
            {unbilled && (
              <button class="button small" onClick={open(Reassess, { meter })}>
                Assess again
              </button>
            )}
            {stands && (
              <Menu
                label="Put right"
                about={charge.description}
                items={[
                  ...readings
                    .filter((billed) => !billed.meter.labour)
                    .map(
                      (billed) =>
                        [
                          `Correct the reading${readings.length > 1 ? ` of ${billed.unitNumber} ${billed.meter.name}` : ""}`,
                          open(CorrectBilled, { billed }),
                        ] as const,
                    ),
                  ["Reverse this charge", open(ReverseCharge, { charge })],
                ]}
              />
            )}
          </div>
        )}
      </div>
    </section>
  );
}
