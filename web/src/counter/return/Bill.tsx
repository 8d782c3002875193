import { useState } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import {
  type ReturnChargeFragment,
  type ReturnContractFragment,
  type ReturnFiguresFragment,
  type ReturnInput,
  ReturnModes,
} from "../../generated/api";
import { MeterSum, Steps, UsageBar } from "../../ui/explain";
import { isZero, money, moneySigned, negated, period, words } from "../../ui/format";
import { Tabs } from "../../ui/layout";
import { count, unitOf } from "../../ui/nouns";
import { Causes, ChargeName, RestatedSum } from "../../ui/restated";
import { Empty, Loaded, Loading, Notice } from "../../ui/states";
import { BillRow, ChargeLines } from "../BillRow";
import { Modes } from "../contract/Modes";
import { lineName } from "../contract/names";
import { noCount } from "../count";
import { type LineTicket, dialsOf, lineTicket, linesBack } from "./ticket";
import type { Return } from "./useReturn";

/** The bill as it is read to the customer. Every figure is the server's. */
export function Bill({ contract, work }: { contract: ReturnContractFragment; work: Return }) {
  const [view, setView] = useState<"bill" | "steps" | "modes">("bill");
  const { figures, ticket } = work;
  const back = linesBack(contract, ticket);
  const charges = figures?.charges ?? [];
  const unread = back.some((line) =>
    dialsOf(line).some(({ id, billed }) => billed && !(lineTicket(ticket, line.id).counts[id] ?? noCount).value),
  );
  const otherMode = contract.terms.meterBillingMode === "STANDARD" ? "ENHANCED" : "STANDARD";
  const listed = (own: ReturnChargeFragment[]) =>
    own.map((charge, i) => <Charge key={i} charge={charge} steps={view === "steps"} />);
  const general = charges.filter((charge) => !charge.line);

  function body() {
    if (back.length === 0 && !ticket.sent)
      return <Empty title="Nothing is marked">Mark the lines that are coming back.</Empty>;
    if (!figures && work.waiting) return <Loading />;
    if (!figures && ticket.sent) return null;
    if (!figures) return <Empty title="No bill yet">It appears once the entries are settled.</Empty>;
    if (view === "modes" && work.input) return <OtherMode input={work.input} contract={contract} />;
    return (
      <>
        {charges.some((charge) => charge.restatementCause) && (
          <div class="bill-part">
            <Notice>
              <p>Time that was already invoiced is worked out again, and only the difference is on this bill.</p>
              <Causes charges={charges} />
            </Notice>
          </div>
        )}
        {contract.lines.map((line) => {
          const own = charges.filter((charge) => charge.line?.id === line.id);
          if (own.length === 0) return null;
          return (
            <div key={line.id} class="bill-part">
              {contract.lines.length > 1 && <h3>{lineName(line)}</h3>}
              {listed([...own.filter(({ kind }) => kind === "METER"), ...own.filter(({ kind }) => kind !== "METER")])}
              <BetterRate lineId={line.id} work={work} />
            </div>
          );
        })}
        {general.length > 0 && <div class="bill-part">{listed(general)}</div>}
        <Totals figures={figures} />
      </>
    );
  }

  return (
    <>
      <div class="card-head">
        <div>
          <h2>{figures?.invoice?.kind === "CREDIT_NOTE" ? "Credit note" : "Bill"}</h2>
          {unread && <small>On the last reading, until meter in is typed</small>}
        </div>
        <Tabs
          label="View"
          value={view}
          onChange={setView}
          options={[
            ["bill", "Summary"],
            ["steps", "Steps"],
            ["modes", `If ${words(otherMode).toLowerCase()}`],
          ]}
        />
      </div>
      <div class={work.fresh || work.waiting || ticket.sent ? "bill-body" : "bill-body stale"} aria-busy={work.waiting}>
        {body()}
      </div>
    </>
  );
}

function Charge({ charge, steps }: { charge: ReturnChargeFragment; steps: boolean }) {
  const { meterCalculation: figures, contractMeter: meter } = charge;
  if (steps && charge.steps.length > 0) {
    return (
      <div class="charge">
        <BillRow strong label={charge.description} amount={charge.amount} />
        <Steps steps={charge.steps} />
      </div>
    );
  }
  if (charge.restatementCause) {
    return (
      <div class="charge restated-charge" role="group" aria-label={charge.description}>
        <div class="bill-row strong">
          <span>
            <ChargeName charge={charge} />
          </span>
          <span />
          <span class="num">{money(charge.amount)}</span>
        </div>
        {figures && meter && (
          <small>
            {count(figures.used, meter)} used and {count(figures.included, meter)} included
            {figures.toDate && ", to date"}
          </small>
        )}
        <RestatedSum charge={charge} />
      </div>
    );
  }
  if (figures && meter) {
    return (
      <div class="charge meter-charge" role="group" aria-label={`${meter.name} charge`}>
        <div class="row apart">
          <strong>{meter.name}</strong>
          <small>
            {figures.toDate ? "Totals for the whole contract" : period(charge.periodStart, charge.periodEnd)}
          </small>
        </div>
        <UsageBar used={figures.used} included={figures.included} unit={unitOf[meter.kind]} />
        <MeterSum figures={figures} unit={unitOf[meter.kind]} precision={meter.precision} />
        {charge.lines
          .filter(({ kind }) => kind !== "PREVIOUSLY_INVOICED" && (kind !== "USAGE" || !figures.rate))
          .map((line, i) => (
            <small key={i}>
              {line.description}: {money(line.amount)}
            </small>
          ))}
      </div>
    );
  }
  return <ChargeLines lines={charge.lines} />;
}

function BetterRate({ lineId, work }: { lineId: string; work: Return }) {
  const typed = lineTicket(work.ticket, lineId);
  const offer = work.figures?.lines.find(({ line }) => line.id === lineId)?.betterRate;
  const button = (text: string, rate: LineTicket["rate"]) => (
    <button
      type="button"
      class="button small"
      disabled={!!work.ticket.sent}
      onClick={() => work.set({ lines: { ...work.ticket.lines, [lineId]: { ...typed, rate } } })}
    >
      {text}
    </button>
  );
  if (typed.rate)
    return (
      <Notice tone="good" action={button("Undo", undefined)}>
        Charged at the {typed.rate.name} rate.
      </Notice>
    );
  if (!offer) return null;
  return (
    <Notice action={button("Apply it", offer)}>
      The {offer.name} rate includes more, and would save the customer <strong>{moneySigned(offer.saving)}</strong>{" "}
      before tax.
    </Notice>
  );
}

function Totals({ figures: { invoice, earlierBalance, depositApplied } }: { figures: ReturnFiguresFragment }) {
  if (!invoice) return <p class="bill-part muted">These charges wait for the contract's next invoice.</p>;
  return (
    <div class="bill-part totals">
      <BillRow label="Subtotal" amount={invoice.subtotal} />
      <BillRow label="Tax" amount={invoice.tax} />
      <BillRow strong label={invoice.kind === "INVOICE" ? "This invoice" : "This credit note"} amount={invoice.total} />
      {!isZero(earlierBalance) && <BillRow label="Balance from earlier invoices" amount={earlierBalance} />}
      {!isZero(depositApplied) && <BillRow label="Deposit" amount={negated(depositApplied)} />}
    </div>
  );
}

function OtherMode({ input, contract }: { input: ReturnInput; contract: ReturnContractFragment }) {
  const query = useQuery(ReturnModes, { input }, { debounce: 80 });
  return (
    <div class="bill-part stack" aria-busy={query.loading}>
      <Loaded query={query}>
        {({ returnPreview: { preview } }) =>
          preview && <Modes comparison={preview.modeComparison} own={contract.terms.meterBillingMode} />
        }
      </Loaded>
    </div>
  );
}
