import { mutate } from "../../api/mutate";
import { AccountRefundDeposit, ContractPay, type PaymentKind } from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { DateTimeField, NumberField, SelectField } from "../../ui/fields";
import { isNegative, isZero, moneySigned, optional, unsigned } from "../../ui/format";
import { MethodFields, askFirst, exceeds } from "../../ui/tender";
import type { OnContract } from "./dialogs";

export function Payment({ contract, onClose }: OnContract) {
  const { balanceDue, customer } = contract;
  const inCredit = isNegative(balanceDue);
  const kind: PaymentKind = inCredit ? "REFUND" : "PAYMENT";
  const { values, bind } = useFields({
    kind: kind as PaymentKind,
    amount: isZero(balanceDue) ? "" : unsigned(balanceDue),
    method: "Card",
    reference: "",
    paidAt: "",
  });
  async function record(confirm: boolean) {
    if (!confirm && values.kind === "PAYMENT" && exceeds(values.amount, balanceDue)) {
      const due = moneySigned(inCredit ? "0" : balanceDue);
      throw askFirst(`Only ${due} is due on this contract. The rest would stay on it as credit.`);
    }
    await mutate(ContractPay, { input: { ...values, contractId: contract.id, paidAt: optional(values.paidAt) } });
  }
  return (
    <FormDialog
      title={`Money on ${contract.number}`}
      submit="Record it"
      done="Recorded."
      onClose={onClose}
      onSubmit={record}
    >
      <div class="fields">
        <NumberField
          label="Amount"
          required
          hint={`${inCredit ? "Refund" : "Balance"} due: ${moneySigned(unsigned(balanceDue))}`}
          {...bind("amount")}
        />
        <SelectField
          label="Kind"
          hint={
            values.kind === "REFUND" &&
            !inCredit &&
            !isZero(contract.deposit.held) &&
            "It comes out of the deposit first."
          }
          options={[
            ["PAYMENT", "Payment"],
            ["DEPOSIT", "Deposit"],
            ["REFUND", "Refund"],
          ]}
          {...bind("kind")}
        />
        <MethodFields bind={bind} />
        <DateTimeField label="When" hint="Empty means now." {...bind("paidAt")} />
      </div>
      <p class="muted">
        One payment for several contracts goes on <a href={`/customers/${customer.id}`}>the customer's account</a>.
      </p>
    </FormDialog>
  );
}

export function RefundDeposit({ contract, left, onClose }: OnContract & { left: string }) {
  const { values, bind } = useFields({ amount: left, method: "Card", reference: "" });
  return (
    <FormDialog
      title="Hand the deposit back"
      submit="Record the refund"
      done="Refund recorded."
      onClose={onClose}
      onSubmit={() => mutate(AccountRefundDeposit, { input: { ...values, contractId: contract.id } })}
    >
      <div class="fields">
        <NumberField label="Amount" required hint={`${moneySigned(left)} is left of it.`} {...bind("amount")} />
        <MethodFields bind={bind} />
      </div>
    </FormDialog>
  );
}
