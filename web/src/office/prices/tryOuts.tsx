// Prices that are still being typed, tried on the server's calculation.
import { useState } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import {
  type AllowancePer,
  type MeterPlanInput,
  OfficeTryPlan,
  OfficeTryRent,
  type RentRateInput,
} from "../../generated/api";
import { session } from "../../shell/session";
import { useFields } from "../../ui/Form";
import { Steps } from "../../ui/explain";
import { NumberField } from "../../ui/fields";
import { addDays, instantOf, isZero, money, moneySigned, parseDecimal, quantity, today, words } from "../../ui/format";
import { Card, Tabs } from "../../ui/layout";
import { Notice } from "../../ui/states";

const whole = (typed: string) => /^\d{1,14}$/.test(typed);

/** Whether every figure in a part of an input has been typed, and is a number. */
function complete(part: unknown): boolean {
  if (typeof part === "string") return parseDecimal(part) !== null;
  return Object.entries(part ?? {}).every(([name, value]) => name === "clawback" || complete(value));
}

export function PlanTryOut({ plan, allowancePer }: { plan: MeterPlanInput; allowancePer: AllowancePer }) {
  const [usage, setUsage] = useState(() => {
    // Under, over and a little over whatever the plan turns on, so that there is something to see.
    const { graduated, volume, minimumVolume } = plan.price;
    const usual = Number((graduated ?? volume)?.[0]?.upTo ?? minimumVolume?.minimum ?? plan.included) || 1000;
    return [0.8, 1.6, 1.2].map((times) => String(Math.round(usual * times)));
  });
  const [shown, setShown] = useState("1");
  const { values, bind } = useFields({ serviceCredits: "" });
  const credits = !plan.price.minimumVolume;
  let meterIn = 0n;
  const periods =
    usage.every((used) => whole(used || "0")) &&
    usage.map((used, i) => ({
      meterIn: String((meterIn += BigInt(used))),
      // An allowance for a year or a term is granted once, at the start.
      included: i > 0 && allowancePer !== "PERIOD" ? "0" : undefined,
      serviceCredits: (credits && i === 0 && values.serviceCredits) || "0",
      leaveOpen: !credits,
    }));
  const ready = periods && complete([plan.price, plan.included, plan.minimumCharge, periods]);
  const query = useQuery(
    OfficeTryPlan,
    ready ? { input: { plan, currency: session.company.currency, meterOut: "0", precision: 0, periods } } : null,
    { debounce: 200 },
  );
  const results = query.error ? undefined : query.data?.meterQuote;
  return (
    <Card title="Try it out">
      <div class="tier" aria-busy={query.loading}>
        {usage.map((used, i) => (
          <div key={i} class="stack tight">
            <NumberField
              label={`Used in period ${i + 1}`}
              whole
              name=""
              value={used}
              onChange={(typed) => setUsage(usage.with(i, typed))}
            />
            <output class="num" aria-label={`Charge for period ${i + 1}`}>
              {moneySigned(results?.[i]?.net)}
            </output>
          </div>
        ))}
      </div>
      {credits && <NumberField label="Service credits at the start" placeholder="0" {...bind("serviceCredits")} />}
      {!ready && <p class="muted">Fill in the price, and whole numbers here, to see what three periods would cost.</p>}
      {query.error && <Notice tone="warn">{query.error.message}</Notice>}
      {results && (
        <>
          <Tabs
            label="Steps of"
            value={shown}
            onChange={setShown}
            options={results.map((_, i) => [String(i), `Period ${i + 1}`] as const)}
          />
          <Steps steps={results[Number(shown)]!.steps} />
          <small>
            {words(plan.mode)} billing, before tax and price changes{!credits && ", with every period left open"}.
          </small>
        </>
      )}
    </Card>
  );
}

export function RentTryOut({ rates, prorate, unit }: { rates: RentRateInput[]; prorate: boolean; unit: string }) {
  const {
    values: { days },
    bind,
  } = useFields({ days: "10" });
  const { currency, timeZone } = session.company;
  const ready =
    rates.length > 0 &&
    /^\d{1,4}$/.test(days) &&
    complete(rates.map(({ price, included, count }) => [price, included, String(count)]));
  const after = (days: number) => instantOf(`${addDays(today(), days)}T08:00`);
  const query = useQuery(
    OfficeTryRent,
    ready ? { input: { rates, prorate, currency, timeZone, outAt: after(0), inAt: after(Number(days)) } } : null,
    { debounce: 200 },
  );
  const quote = query.error ? undefined : query.data?.rentQuote;
  return (
    <Card title="Try it out">
      <div class="tier" aria-busy={query.loading}>
        <NumberField label="Days charged" whole {...bind("days")} />
      </div>
      {!ready && <p class="muted">Fill in the rates and the days to see what a rental would cost.</p>}
      {query.error && <Notice tone="warn">{query.error.message}</Notice>}
      {quote?.lines.map((line, i) => (
        <p key={i} class="beside">
          <span>
            {line.description} <span class="muted">{line.rate && `at ${money(line.rate)}`}</span>
          </span>
          <span class="num">{money(line.amount)}</span>
        </p>
      ))}
      {quote && (
        <p class="beside">
          <span>In all{!isZero(quote.included) && `, with ${quantity(quote.included)} ${unit} included`}</span>
          <output class="num">{moneySigned(quote.rent)}</output>
        </p>
      )}
    </Card>
  );
}
