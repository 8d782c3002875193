// How a recurring contract's meters and pools are priced, as a form holds it.
import { useQuery } from "../../api/useQuery";
import { type AllowancePer, type ContractMeterInput, CounterRatePlans, type MeterKind } from "../../generated/api";
import { binder } from "../../ui/Form";
import { Checkbox, NumberField, SelectField, TextField } from "../../ui/fields";
import { optional, spelled, words } from "../../ui/format";
import { unitOf } from "../../ui/nouns";
import { PriceFields, WholeBounds, blankPrice, priceInput } from "../../ui/price";
import type { Dial } from "../count";

export const blankMeter = {
  /** Nothing for a pool or a labour meter. */
  meterId: "",
  name: "",
  kind: "USES" as MeterKind,
  /** A rate plan's id, "own", or nothing for the default. */
  planId: "",
  price: blankPrice,
  included: "",
  allowancePer: "PERIOD" as AllowancePer,
  minimumCharge: "",
  wholeBounds: false,
  pool: "",
  weight: "",
  shortfallOnly: false,
};

export type MeterRow = typeof blankMeter;

export function planInput({ planId, price, included, allowancePer, minimumCharge, wholeBounds }: MeterRow) {
  if (planId !== "own") return { ratePlanId: optional(planId) };
  if (price.form === "minimumVolume")
    return { plan: { mode: "ENHANCED" as const, price: priceInput(price), wholeBounds } };
  return {
    plan: {
      price: priceInput(price),
      included: optional(included),
      allowancePer,
      minimumCharge: optional(minimumCharge),
      wholeBounds,
    },
  };
}

export const poolInput = (pool: MeterRow): ContractMeterInput => ({
  name: pool.name,
  kind: pool.kind,
  shortfallOnly: pool.shortfallOnly,
  ...planInput(pool),
});

export const meterInput = (meter: MeterRow): ContractMeterInput => ({
  ...(meter.meterId ? { meterId: meter.meterId } : { labour: true, name: optional(meter.name) }),
  ...planInput(meter),
  pool: optional(meter.pool),
  weight: meter.pool ? optional(meter.weight) : undefined,
});

interface Props {
  meter: MeterRow;
  set: (change: Partial<MeterRow>) => void;
  path: string;
}

/** For a "fields" grid. unchosen words what no choice means; without it one must be made. */
export function PlanFields({ meter, set, path, unchosen }: Props & { unchosen?: string }) {
  const bind = binder(meter, set, path);
  const plans = useQuery(CounterRatePlans, {}).data?.ratePlans.nodes ?? [];
  const own = meter.planId === "own";
  return (
    <>
      <SelectField
        label="Plan"
        required={!unchosen}
        options={[
          ["", unchosen ?? "Choose…"],
          ...plans.map(({ id, name }) => [id, name] as const),
          ["own", "Its own prices…"],
        ]}
        {...bind("planId", "plan")}
      />
      {own && (
        <div class="wide fields own-plan">
          <PriceFields {...bind("price", "plan.price")} />
          {meter.price.form !== "minimumVolume" && (
            <>
              <NumberField label="Units included" {...bind("included", "plan.included")} />
              <SelectField
                label="Included once"
                options={[
                  ["PERIOD", "Each period"],
                  ["YEAR", "Each year"],
                  ["TERM", "For the term"],
                ]}
                {...bind("allowancePer", "plan.allowancePer")}
              />
              <NumberField label="Minimum charge" {...bind("minimumCharge", "plan.minimumCharge")} />
            </>
          )}
          <WholeBounds {...bind("wholeBounds", "plan.wholeBounds")} />
        </div>
      )}
    </>
  );
}

export function PoolChoice({ meter, set, path, pools }: Props & { pools: string[] }) {
  const bind = binder(meter, set, path);
  if (pools.length === 0) return null;
  return (
    <>
      <SelectField
        label="Pool"
        options={[["", "None: billed alone"], ...pools.map((name) => [name, name] as const)]}
        {...bind("pool")}
      />
      {meter.pool && <NumberField label="Weight in the pool" placeholder="1" {...bind("weight")} />}
    </>
  );
}

export function MeterFields({ dials, pools, ...props }: Props & { dials: Dial[]; pools: string[] }) {
  const { meter } = props;
  const bind = binder(meter, props.set, props.path);
  return (
    <div class="fields">
      <SelectField
        label="Meter"
        options={[...dials.map(({ id, name }) => [id, name] as const), ["", spelled("Labour time, from work orders")]]}
        {...bind("meterId")}
      />
      {!meter.meterId && <TextField label="Meter name" placeholder="Labour" {...bind("name")} />}
      <PoolChoice pools={pools} {...props} />
      <PlanFields
        unchosen={meter.pool ? "Priced by the pool" : meter.meterId ? "Its model's plan" : undefined}
        {...props}
      />
    </div>
  );
}

export function PoolFields(props: Props) {
  const { meter } = props;
  const bind = binder(meter, props.set, props.path);
  return (
    <div class="fields">
      <TextField label="Pool name" required {...bind("name")} />
      <SelectField
        label="It counts"
        options={(Object.keys(unitOf) as MeterKind[]).map((kind) => [kind, words(kind)] as const)}
        {...bind("kind")}
      />
      <PlanFields {...props} />
      {(meter.shortfallOnly || (meter.planId === "own" ? meter.price.form === "minimumVolume" : meter.planId)) && (
        <Checkbox
          wide
          label="Bill only the shortfall"
          hint="For a minimum volume: members bill their own usage, and the pool the unders."
          {...bind("shortfallOnly")}
        />
      )}
    </div>
  );
}
