import { request } from "../../api/client";
import { mutate } from "../../api/mutate";
import {
  AccountMove,
  AccountMovePreview,
  type AccountReceiptFragment,
  AccountRecord,
  AccountRecordPreview,
  AccountVoid,
  AccountVoidPreview,
} from "../../generated/api";
import { navigate } from "../../shell/router";
import { useFields } from "../../ui/Form";
import type { Choice } from "../../ui/Picker";
import { DateTimeField, NumberField, TextField } from "../../ui/fields";
import { isZero, moneySigned, optional, spelled, unsigned } from "../../ui/format";
import { CustomerPicker } from "../../ui/pickers";
import { MethodFields, askFirst } from "../../ui/tender";
import type { Closable } from "../../ui/useOpen";
import { AccountDialog } from "./AccountDialog";
import { Allocations, type Ticks, allocationsOf } from "./Allocations";

interface TakePaymentProps extends Closable {
  /** Without one, the clerk picks the customer, and is then shown the receipt. */
  customer?: { id: string; name: string };
  /** Starts with this invoice ticked. */
  invoice?: { id: string; balanceDue: string };
}

export function TakePayment({ customer, invoice, onClose }: TakePaymentProps) {
  const { values, set, bind } = useFields({
    payer: (customer ? { id: customer.id, label: customer.name } : null) as Choice | null,
    amount: invoice?.balanceDue ?? "",
    method: spelled("Cheque"),
    reference: "",
    paidAt: "",
    ticks: (invoice ? [{ invoiceId: invoice.id }] : null) as Ticks,
  });
  const { payer, ticks, paidAt, ...tender } = values;
  const variables = payer && {
    input: { ...tender, customerId: payer.id, paidAt: optional(paidAt), allocations: allocationsOf(ticks) },
  };

  // After a write that got no answer, the question comes again and the same key is sent, so it cannot post twice.
  async function record(confirm: boolean) {
    const left = confirm ? undefined : (await request(AccountRecordPreview, variables!)).answer.preview?.unapplied;
    if (!isZero(left)) throw askFirst(`${moneySigned(left)} of this pays nothing, and would stay on account.`);
    const { receipt } = await mutate(AccountRecord, variables!);
    if (!customer) navigate(`/receipts/${receipt!.id}`);
  }

  return (
    <AccountDialog
      title={customer ? `Payment from ${customer.name}` : "Take a payment"}
      submit="Record it"
      done="Payment recorded."
      preview={AccountRecordPreview}
      variables={variables}
      onClose={onClose}
      onSubmit={record}
    >
      {!customer && (
        <CustomerPicker
          label="Customer"
          required
          {...bind("payer", "customerId")}
          onChange={(payer) => set({ payer, ticks: null })}
        />
      )}
      <div class="fields">
        <NumberField label="Amount" required {...bind("amount")} />
        <MethodFields bind={bind} />
        <DateTimeField label="When" hint="Empty means now." {...bind("paidAt")} />
      </div>
      {payer && <Allocations customerId={payer.id} {...bind("ticks")} />}
    </AccountDialog>
  );
}

type OnReceipt = Closable & { receipt: AccountReceiptFragment };

export function VoidReceipt({ receipt, onClose }: OnReceipt) {
  const { values, bind } = useFields({ reason: "" });
  const variables = { input: { ...values, receiptId: receipt.id } };
  return (
    <AccountDialog
      danger
      title={`Void this ${moneySigned(unsigned(receipt.amount))}?`}
      submit="Void it"
      done="Voided."
      preview={AccountVoidPreview}
      variables={variables}
      onClose={onClose}
      onSubmit={() => mutate(AccountVoid, variables)}
    >
      <p>It stays on the record, and a void dated today cancels it. What it paid is open again.</p>
      <TextField label="Why" required hint="Such as that it bounced, or was mistyped." {...bind("reason")} />
    </AccountDialog>
  );
}

export function MoveReceipt({ receipt, onClose }: OnReceipt) {
  const { values, set, bind } = useFields<{ payer: Choice | null; ticks: Ticks; reason: string }>({
    payer: { id: receipt.customer.id, label: receipt.customer.name },
    ticks: [],
    reason: "",
  });
  const { payer, ticks, reason } = values;
  const variables = payer && {
    input: { receiptId: receipt.id, customerId: payer.id, reason, allocations: allocationsOf(ticks) },
  };
  return (
    <AccountDialog
      title={`Move this ${moneySigned(receipt.amount)}`}
      submit="Move it"
      done="Moved."
      preview={AccountMovePreview}
      variables={variables}
      onClose={onClose}
      onSubmit={() => mutate(AccountMove, variables!).then((moved) => navigate(`/receipts/${moved.receipt!.id}`))}
    >
      <p>All of it comes off what it pays now, and goes where you choose.</p>
      <div class="fields">
        <CustomerPicker
          label="Customer"
          required
          {...bind("payer", "customerId")}
          onChange={(payer) => set({ payer, ticks: null })}
        />
        <TextField label="Why" {...bind("reason")} />
      </div>
      {payer && <Allocations customerId={payer.id} {...bind("ticks")} />}
    </AccountDialog>
  );
}
