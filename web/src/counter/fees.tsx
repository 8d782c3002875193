import type { FeeInput } from "../generated/api";
import type { Bound } from "../ui/Form";
import { NumberField, TextField } from "../ui/fields";
import { optional } from "../ui/format";
import { Rows } from "../ui/Rows";

export interface Fee {
  description: string;
  quantity: string;
  price: string;
}

export { paymentMethods } from "../ui/format";

export const feeInput = (fee: Fee): FeeInput => ({ ...fee, quantity: optional(fee.quantity) });

export function FeeRows(props: Bound<Fee[]>) {
  return (
    <Rows noun="fee" blank={{ description: "", quantity: "1", price: "" }} {...props}>
      {({ bind }) => (
        <div class="fee">
          <TextField label="Fee" required suggestions={["Cleaning", "Damage", "Pick-up"]} {...bind("description")} />
          <NumberField label="Quantity" {...bind("quantity")} />
          <NumberField label="Price" required {...bind("price")} />
        </div>
      )}
    </Rows>
  );
}
