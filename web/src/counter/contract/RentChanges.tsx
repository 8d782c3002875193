import { invalid } from "../../api/client";
import { mutate } from "../../api/mutate";
import { ContractChangeRent, type ContractLineWholeFragment } from "../../generated/api";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { DateField, NumberField } from "../../ui/fields";
import { dateTime, money, optional, quantity, today } from "../../ui/format";
import { toast } from "../../ui/toast";
import { useOpen } from "../../ui/useOpen";
import type { OnLine } from "./dialogs";
import { lineName, rateLabel } from "./names";
import { CancelPriceChange } from "./priceDialogs";

export function ChangeRent({ line, onClose }: OnLine) {
  const present = line.currentRent?.rates ?? [];
  const { values, set, bind } = useFields({ from: today(), prices: present.map(() => ""), discountPercent: "" });
  const rates = present.map(({ unit, count }, i) => ({ unit, count, price: values.prices[i]! }));
  const changed = rates.filter(({ price }) => price);
  async function save() {
    const discountPercent = optional(values.discountPercent);
    if (changed.length === 0 && !discountPercent) throw invalid("", "Type a new rent or a new discount.");
    const input = { lineId: line.id, from: optional(values.from), rates: changed, discountPercent };
    const { notes } = await mutate(ContractChangeRent, { input });
    toast(["The rates are changed.", ...notes].join(" "));
  }
  return (
    <FormDialog
      title={`Change the rates of ${lineName(line)}`}
      submit="Change the rates"
      onClose={onClose}
      onSubmit={save}
    >
      <p class="muted">What you leave empty stays. Time that is already billed keeps its price.</p>
      <div class="fields">
        <DateField label="From" hint="Empty for all the time that is not yet billed." {...bind("from")} />
        <NumberField
          label="Discount"
          unit="%"
          placeholder={quantity(line.discountPercent)}
          {...bind("discountPercent")}
        />
        {present.map((rate, i) => (
          <NumberField
            key={rate.name}
            label={rateLabel(rate)}
            placeholder={money(rate.price)}
            name={`rates.${values.prices[i] ? changed.indexOf(rates[i]!) : rate.name}.price`}
            value={values.prices[i]!}
            onChange={(price) => set({ prices: values.prices.with(i, price) })}
          />
        ))}
      </div>
    </FormDialog>
  );
}

export function RentChanges({ line }: { line: ContractLineWholeFragment }) {
  const open = useOpen();
  return (
    <>
      {line.rentChanges.map(({ from, startsAt, percent, rates, discountPercent }, i) => (
        <div key={i} class="row">
          From {dateTime(startsAt)}:{" "}
          {[
            percent && `${quantity(percent)}% on every rate`,
            ...rates.map(({ name, price }) => `${money(price)} / ${name}`),
            discountPercent && `${quantity(discountPercent)}% discount`,
          ]
            .filter(Boolean)
            .join(", ")}
          {line.out && can("BILLING") && (
            <button class="button quiet small" onClick={open(CancelPriceChange, { lineId: line.id, from })}>
              Take back
            </button>
          )}
        </div>
      ))}
    </>
  );
}
