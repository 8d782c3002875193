import { useState } from "preact/hooks";
import type { HireChargeFragment, HireEstimateFragment } from "../../generated/api";
import { Steps } from "../../ui/explain";
import { dateTime, isZero, negated, quantity } from "../../ui/format";
import { Tabs } from "../../ui/layout";
import { priceInWords, unitOf } from "../../ui/nouns";
import { Empty, Loading } from "../../ui/states";
import { BillRow, ChargeLines } from "../BillRow";
import { dueBackOf } from "./inputs";
import type { CheckOutWork } from "./useCheckOut";

type View = "summary" | "steps";

/** What the hire costs if it comes back on time and within its allowances. Every figure is the server's. */
export function Estimate({ work }: { work: CheckOutWork }) {
  const [view, setView] = useState<View>("summary");
  const { estimate, ticket } = work;

  function body() {
    if (estimate) return <Figures estimate={estimate} view={view} />;
    if (work.loading) return <Loading />;
    if (ticket.lines.length === 0)
      return <Empty title="Scan a unit">Its price appears here, with or without a customer.</Empty>;
    return <Empty title="No estimate yet">It appears once the entries are settled.</Empty>;
  }

  return (
    <>
      <div class="card-head">
        <div>
          <h2>Estimate</h2>
          {estimate && dueBackOf(ticket) && (
            <small>
              {dateTime(estimate.outAt)} to {dateTime(estimate.dueBackAt)}
            </small>
          )}
          {estimate && !dueBackOf(ticket) && <small>Open-ended, so this is the first day</small>}
        </div>
        <Tabs
          label="View"
          value={view}
          onChange={setView}
          options={[
            ["summary", "Summary"],
            ["steps", "Steps"],
          ]}
        />
      </div>
      <div class="bill-body" aria-busy={work.loading}>
        {body()}
      </div>
    </>
  );
}

function Figures({ estimate, view }: { estimate: HireEstimateFragment; view: View }) {
  const listed = (charges: HireChargeFragment[]) =>
    charges.map((charge, i) => <Charge key={i} charge={charge} view={view} />);
  return (
    <>
      {estimate.lines.map((line, i) => (
        <div key={i} class="bill-part">
          <h3>{line.description}</h3>
          {listed(line.charges)}
          {line.allowances.map(({ name, kind, included, price }) => (
            <small key={name}>
              {name}: {quantity(included)} {unitOf[kind]} included, then {priceInWords(price)}
            </small>
          ))}
        </div>
      ))}
      {estimate.fees.length > 0 && <div class="bill-part">{listed(estimate.fees)}</div>}
      <div class="bill-part totals">
        <BillRow label="Subtotal" amount={estimate.subtotal} />
        <BillRow label="Tax" amount={estimate.tax} />
        <BillRow strong label="Total" amount={estimate.total} />
        {!isZero(estimate.deposit) && (
          <>
            <BillRow label="Deposit" amount={negated(estimate.deposit)} />
            <BillRow label="Left after the deposit" amount={estimate.afterDeposit} />
          </>
        )}
      </div>
    </>
  );
}

function Charge({ charge, view }: { charge: HireChargeFragment; view: View }) {
  if (view === "summary" || charge.steps.length === 0) return <ChargeLines lines={charge.lines} />;
  return (
    <div class="charge">
      <BillRow strong label={charge.description} amount={charge.amount} />
      <Steps steps={charge.steps} />
    </div>
  );
}
