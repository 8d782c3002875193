// The editor of a meter's price, in any of its six forms.
import type { Clawback, MeterPriceInput, WholePriceFragment } from "../generated/api";
import { type Bound, binder } from "./Form";
import { Rows } from "./Rows";
import { Checkbox, NumberField, SelectField } from "./fields";
import { optional } from "./format";

const forms = {
  perUnit: ["Per unit", "Each unit beyond the allowance costs the rate."],
  graduated: ["Graduated tiers", "Each unit costs the rate of the tier that it falls in."],
  volume: ["Volume tiers", "The tier that the whole usage reaches prices every unit."],
  block: ["Blocks", "Charged units round up to whole blocks."],
  minimumVolume: ["Minimum volume", "A minimum is always billed. It takes no allowance, and bills as enhanced."],
  shift: ["By shift", "Usage beyond the allowance multiplies the rent."],
} as const;

export type PriceForm = keyof typeof forms;

const blankTier = { upTo: "", rate: "", flat: "" };

export const blankPrice = {
  form: "perUnit" as PriceForm,
  perUnit: "",
  tiers: [blankTier, blankTier],
  size: "",
  price: "",
  minimum: "",
  rate: "",
  underRate: "",
  overRate: "",
  clawback: "" as Clawback | "",
  shift: [{ times: "1.5" }, { times: "2" }],
};

export type Price = typeof blankPrice;

export function priceOf({ perUnit, graduated, volume, block, shift, minimumVolume }: WholePriceFragment): Price {
  const tiers = (graduated ?? volume)?.map((tier) => ({ ...tier, upTo: tier.upTo ?? "" }));
  if (tiers) return { ...blankPrice, form: graduated ? "graduated" : "volume", tiers };
  if (block) return { ...blankPrice, form: "block", ...block };
  if (shift) return { ...blankPrice, form: "shift", shift: shift.map((times) => ({ times })) };
  if (!minimumVolume) return { ...blankPrice, perUnit: perUnit ?? "" };
  const { underRate, overRate, clawback } = minimumVolume;
  return {
    ...blankPrice,
    form: "minimumVolume",
    ...minimumVolume,
    underRate: underRate ?? "",
    overRate: overRate ?? "",
    clawback: clawback ?? "",
  };
}

export function priceInput({ form, perUnit, size, price, minimum, rate, ...rest }: Price): MeterPriceInput {
  const tiers = rest.tiers.map((tier) => ({ upTo: optional(tier.upTo), rate: tier.rate, flat: optional(tier.flat) }));
  const others = {
    underRate: optional(rest.underRate),
    overRate: optional(rest.overRate),
    clawback: rest.clawback || undefined,
  };
  return {
    perUnit: { perUnit },
    graduated: { graduated: tiers },
    volume: { volume: tiers },
    block: { block: { size, price } },
    minimumVolume: { minimumVolume: { minimum, rate, ...others } },
    shift: { shift: rest.shift.map(({ times }) => times) },
  }[form];
}

const clawbacks = (["ABC", "ABH", "AUC", "AUH", "OBC", "OBH", "OUC", "OUH"] as const).map((code) => {
  const reach = code[0] === "A" ? "all periods" : "open periods";
  const what = code[1] === "B" ? "unders and overs" : "unders only";
  return [code, `${code}: ${reach}, ${what}, at ${code[2] === "C" ? "today's" : "their own"} rates`] as const;
});

const planForms: PriceForm[] = ["perUnit", "graduated", "volume", "block", "minimumVolume"];

/** For a "fields" grid. Its name is the path of the MeterPriceInput. */
export function PriceFields({ name, value, onChange, offered = planForms }: Bound<Price> & { offered?: PriceForm[] }) {
  const bind = binder(value, (change) => onChange({ ...value, ...change }), `${name}.`);
  const { form } = value;
  const choices = [...new Set([...offered, form])].map((each) => [each, forms[each][0]] as const);
  return (
    <>
      <SelectField label="Priced" hint={forms[form][1]} options={choices} {...bind("form")} name={name} />
      {form === "perUnit" && <NumberField label="Rate" required {...bind("perUnit")} />}
      {form === "block" && (
        <>
          <NumberField label="Units in a block" required {...bind("size", "block.size")} />
          <NumberField label="Price of a block" required {...bind("price", "block.price")} />
        </>
      )}
      {form === "minimumVolume" && (
        <>
          <NumberField label="Minimum each period" required {...bind("minimum", "minimumVolume.minimum")} />
          <NumberField label="Rate" required {...bind("rate", "minimumVolume.rate")} />
          <NumberField
            label="Rate for unders"
            placeholder={value.rate}
            {...bind("underRate", "minimumVolume.underRate")}
          />
          <NumberField
            label="Rate for overs"
            placeholder={value.rate}
            {...bind("overRate", "minimumVolume.overRate")}
          />
          <SelectField
            wide
            label="Clawback"
            options={[["", "None"], ...clawbacks]}
            {...bind("clawback", "minimumVolume.clawback")}
          />
        </>
      )}
      {(form === "graduated" || form === "volume") && (
        <div class="wide">
          <Rows noun="tier" blank={blankTier} {...bind("tiers", form)}>
            {({ bind, index }) => {
              const last = index === value.tiers.length - 1;
              return (
                <div class="tier">
                  <NumberField
                    label="Up to"
                    required={!last}
                    placeholder={last ? "No limit" : undefined}
                    {...bind("upTo")}
                  />
                  <NumberField label="Rate" required {...bind("rate")} />
                  <NumberField label="Flat fee" {...bind("flat")} />
                </div>
              );
            }}
          </Rows>
        </div>
      )}
      {form === "shift" && (
        <div class="wide">
          <Rows noun="shift" blank={{ times: "" }} {...bind("shift")}>
            {({ bind, index, path }) => (
              <NumberField
                label={`${index + 2} shifts cost`}
                unit="× rent"
                required
                {...bind("times")}
                name={path.slice(0, -1)}
              />
            )}
          </Rows>
        </div>
      )}
    </>
  );
}

export const WholeBounds = (bound: Bound<boolean>) => (
  <Checkbox
    wide
    label="Do not scale the allowance and tiers by days"
    hint="They stand whole for each assessed interval, or once for a yearly allowance's year."
    {...bound}
  />
);
