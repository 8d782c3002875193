import { useQuery } from "../api/useQuery";
import { type FeeInput, type ListedItemFragment, ListedItems } from "../generated/api";
import type { Bound } from "../ui/Form";
import { NumberField, TextField } from "../ui/fields";
import { optional, parseDecimal } from "../ui/format";
import { Rows } from "../ui/Rows";

/** Goods or a service that is billed once. */
export interface Fee {
  description: string;
  quantity: string;
  price: string;
  /** The entry of the price list, which brings its tax code and account. */
  saleItemId?: string;
  /** Only a stored draft's fees have these. */
  taxCode?: string | null;
  salesAccount?: string;
}

export const blankFee: Fee = { description: "", quantity: "1", price: "" };

export const feeFor = ({ id, name, price }: ListedItemFragment): Fee => ({
  ...blankFee,
  description: name,
  price,
  saleItemId: id,
});

export const feeInput = (fee: Fee): FeeInput => ({ ...fee, quantity: optional(fee.quantity) });

/** Whether enough of it is typed to ask for figures. */
export const isPriced = ({ description, price, quantity }: Fee) =>
  !!description.trim() && parseDecimal(price) !== null && parseDecimal(quantity || "1") !== null;

/** A name from the price list brings its price. Words may follow it, as in "Delivery to the quarry". */
function described(fee: Fee, description: string, items: ListedItemFragment[]): Partial<Fee> {
  const typed = description.trim().toLowerCase();
  const named = items.find(({ name }) => name.toLowerCase() === typed);
  if (named && named.id !== fee.saleItemId) {
    return { description, price: named.price, saleItemId: named.id, taxCode: undefined, salesAccount: undefined };
  }
  const earlier = items.find(({ id }) => id === fee.saleItemId);
  if (!earlier || typed.startsWith(earlier.name.toLowerCase())) return { description };
  return { description, price: "", saleItemId: undefined, taxCode: undefined, salesAccount: undefined };
}

export function FeeRows(props: Bound<Fee[]>) {
  const items = useQuery(ListedItems, {}).data?.saleItems.nodes ?? [];
  const suggestions = items.length > 0 ? items.map(({ name }) => name) : ["Cleaning", "Damage", "Delivery", "Pick-up"];
  return (
    <Rows noun="fee or item" blank={blankFee} {...props}>
      {({ row, bind, set }) => (
        <div class="fee">
          <TextField
            label="Fee or item"
            required
            suggestions={suggestions}
            {...bind("description")}
            onChange={(description) => set(described(row, description, items))}
          />
          <NumberField label="Quantity" {...bind("quantity")} />
          <NumberField label="Price" required {...bind("price")} />
        </div>
      )}
    </Rows>
  );
}
