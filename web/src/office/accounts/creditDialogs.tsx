import { mutate } from "../../api/mutate";
import { AccountApply, AccountApplyPreview, AccountRefund, AccountRefundPreview } from "../../generated/api";
import { useFields } from "../../ui/Form";
import { NumberField } from "../../ui/fields";
import { moneySigned } from "../../ui/format";
import { MethodFields } from "../../ui/tender";
import type { Closable } from "../../ui/useOpen";
import { AccountDialog } from "./AccountDialog";
import { Allocations, type Ticks, allocationsOf } from "./Allocations";

type OnCredit = Closable & { customer: { id: string; credit: string } };

export function ApplyCredit({ customer, onClose }: OnCredit) {
  const { values, bind } = useFields({ ticks: null as Ticks });
  const variables = { input: { customerId: customer.id, allocations: allocationsOf(values.ticks) } };
  return (
    <AccountDialog
      title={`Apply ${moneySigned(customer.credit)} of credit`}
      submit="Apply it"
      done="Credit applied."
      preview={AccountApplyPreview}
      variables={variables}
      onClose={onClose}
      onSubmit={() => mutate(AccountApply, variables)}
    >
      <Allocations customerId={customer.id} {...bind("ticks")} />
    </AccountDialog>
  );
}

export function RefundCredit({ customer, onClose }: OnCredit) {
  const { values, bind } = useFields({ amount: customer.credit, method: "Transfer", reference: "" });
  const variables = { input: { ...values, customerId: customer.id } };
  return (
    <AccountDialog
      title="Refund credit"
      submit="Record the refund"
      done="Refund recorded."
      preview={AccountRefundPreview}
      variables={variables}
      onClose={onClose}
      onSubmit={() => mutate(AccountRefund, variables)}
    >
      <div class="fields">
        <NumberField
          label="Amount"
          required
          hint={`${moneySigned(customer.credit)} is in credit.`}
          {...bind("amount")}
        />
        <MethodFields bind={bind} />
      </div>
    </AccountDialog>
  );
}
