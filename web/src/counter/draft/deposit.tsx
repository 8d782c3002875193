import { type Bound, binder } from "../../ui/Form";
import { NumberField, SelectField } from "../../ui/fields";
import { isZero, paymentMethods } from "../../ui/format";

export const noDeposit = { amount: "", method: "Card" };

export const depositInput = (deposit: typeof noDeposit) => (isZero(deposit.amount) ? undefined : deposit);

export function DepositFields({ name, value, onChange }: Bound<typeof noDeposit>) {
  const bind = binder(value, (change) => onChange({ ...value, ...change }), `${name}.`);
  return (
    <>
      <NumberField label="Deposit taken" {...bind("amount")} />
      {value.amount && (
        <SelectField
          label="Deposit paid by"
          options={paymentMethods.map((method) => [method, method] as const)}
          {...bind("method")}
        />
      )}
    </>
  );
}
