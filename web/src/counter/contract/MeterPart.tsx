import type {
  ContractMeterWholeFragment,
  ContractPriceChangeFragment,
  ContractWholeFragment,
} from "../../generated/api";
import { Reassess } from "../../office/billing/Reassess";
import { can } from "../../shell/session";
import { MeterSum, Steps, UsageBar } from "../../ui/explain";
import { date, isZero, money, period, quantity, spelled } from "../../ui/format";
import { Badge, Disclosure, Facts, Menu } from "../../ui/layout";
import { count, priceInWords, unitOf } from "../../ui/nouns";
import { Assess, GrantCredits, LeaveOpen } from "./billingDialogs";
import { useOpen } from "../../ui/useOpen";
import { CancelPriceChange, DeleteMeter, EditMeter, PriceChange, RetireMeter } from "./priceDialogs";
import { CorrectMeterOut, Estimate, Labour, Readings, RecordReading, ReplaceMeter } from "./readingDialogs";
import { UndoRetirement } from "./undoDialogs";

/** A contract's meter or pool: its price, its counts, and the open period so far. */
export function MeterPart({ contract, meter }: { contract: ContractWholeFragment; meter: ContractMeterWholeFragment }) {
  const open = useOpen();
  const on = { contract, meter };
  const { running, meter: dial } = meter;
  const live = contract.status === "OPEN" && !meter.endsAt;
  // A meter that ended with its line comes back with that line.
  const lineIsOut = meter.isPool || contract.lines.some((line) => line.out && line.meters.includes(meter));
  const retired = contract.status === "OPEN" && !!meter.endsAt && lineIsOut;
  const draft = contract.status === "DRAFT";
  const readable = live && !!dial && !dial.labour && can("COUNTER");
  const billing = can("BILLING");
  const { minimumVolume, shift } = meter.currentPrice;
  const some = (units: string | undefined) => !isZero(units) && count(units, meter);
  const counts = dial && !dial.labour;

  return (
    <div class="meter-part stack tight" role="group" aria-label={meter.name}>
      <div class="meter-head">
        <div>
          <h3>
            {meter.name}{" "}
            {running?.overMaximum ? (
              <Badge tone="bad">Past its maximum</Badge>
            ) : (
              running?.overWarning && <Badge tone="warn">Past its warning level</Badge>
            )}
          </h3>
          <small>{termsInWords(meter)}</small>
        </div>
        <div class="row">
          {readable && (
            <button class="button small" onClick={open(RecordReading, on)}>
              Record a reading
            </button>
          )}
          {live && dial?.labour && can("COUNTER") && (
            <button class="button small" onClick={open(Labour, on)}>
              {spelled("Record labour")}
            </button>
          )}
          <Menu
            label={meter.isPool ? "Pool" : "Meter"}
            about={meter.name}
            items={[
              dial && [dial.labour ? "Show the work orders" : "Show the readings", open(Readings, on)],
              readable && ["Correct the meter out", open(CorrectMeterOut, on)],
              readable && ["Replace the meter", open(ReplaceMeter, on)],
              readable && billing && !minimumVolume && ["Estimate a reading", open(Estimate, on)],
              billing && running && ["Assess the charge now", open(Assess, on)],
              billing && running && !minimumVolume && !shift && ["Grant service credits", open(GrantCredits, on)],
              billing &&
                running &&
                !!minimumVolume?.clawback?.startsWith("O") && ["Leave open or close", open(LeaveOpen, on)],
              billing &&
                !!meter.newest.nodes[0]?.reversedAt && ["Assess reversed charges again", open(Reassess, { meter })],
              billing && live && ["Change the price", open(PriceChange, on)],
              billing && (live || draft) && ["Edit", open(EditMeter, on)],
              billing && live && ["Stop billing it", open(RetireMeter, on)],
              billing && retired && ["Undo its end", open(UndoRetirement, on)],
              billing &&
                (draft || live) &&
                !meter.lastCharge &&
                !meter.rentAllowance && ["Delete", open(DeleteMeter, on)],
            ]}
          />
        </div>
      </div>
      <Facts
        across
        items={[
          ["Meter out", counts && meter.meterOut && count(meter.meterOut, meter)],
          ["Meter in", meter.meterInReading && count(meter.meterInReading.value, meter)],
          ["Last reading", counts && (live || draft) && `${count(dial.current, meter)} on ${date(dial.readAt)}`],
          ["Plan", meter.ratePlan?.name],
          ["Billing ended", meter.endsAt && !meter.meterInReading && date(meter.endsAt)],
          ["Service credits", some(running?.serviceCredits)],
          ["Unders available", some(running?.undersAvailable)],
          ["Overs available", some(running?.oversAvailable)],
          [
            "Price changes",
            meter.plan.priceChanges.length > 0 && (
              <PriceChanges changes={meter.plan.priceChanges} contractMeterId={meter.id} />
            ),
          ],
        ]}
      />
      {running && (
        <div class="meter-charge">
          <small>
            So far, on the latest readings ·{" "}
            {running.calculation.toDate
              ? "totals for the whole contract"
              : period(running.periodStart, running.periodEnd)}
          </small>
          <UsageBar used={running.calculation.used} included={running.calculation.included} unit={unitOf[meter.kind]} />
          <MeterSum figures={running.calculation} unit={unitOf[meter.kind]} precision={meter.precision} />
          <Disclosure title="Steps">
            <Steps steps={running.calculation.steps} />
          </Disclosure>
        </div>
      )}
    </div>
  );
}

const allowancePeriods = { PERIOD: "a period", YEAR: "a year", TERM: "for the term" };

function termsInWords(meter: ContractMeterWholeFragment) {
  const { plan, pool } = meter;
  const pooled = pool && `Counts in ${pool.name}${meter.weight === "1" ? "" : ` × ${quantity(meter.weight)}`}`;
  if (pooled && !meter.running) return pooled;
  return [
    meter.rentAllowance && "Allowance comes with the rent",
    !meter.rentAllowance &&
      !isZero(plan.included) &&
      `${count(plan.included, meter)} included ${allowancePeriods[plan.allowancePer]}`,
    priceInWords(meter.currentPrice),
    plan.wholeBounds && "not scaled by days",
    plan.minimumCharge && `at least ${money(plan.minimumCharge)}`,
    pooled,
  ]
    .filter(Boolean)
    .join(" · ");
}

export function PriceChanges({
  changes,
  ...target
}: {
  changes: ContractPriceChangeFragment[];
  lineId?: string;
  contractMeterId?: string;
}) {
  const open = useOpen();
  return (
    <>
      {changes.map(({ from, percent, yearly, price, included, baseCharge }, i) => (
        <div key={i} class="row">
          From {date(from)}:{" "}
          {[
            percent && `${quantity(percent)}%${yearly ? " each year" : ""}`,
            price && priceInWords(price),
            included && `${quantity(included)} included`,
            baseCharge && money(baseCharge),
          ]
            .filter(Boolean)
            .join(", ")}
          {can("BILLING") && (
            <button class="button quiet small" onClick={open(CancelPriceChange, { ...target, from })}>
              Take back
            </button>
          )}
        </div>
      ))}
    </>
  );
}
