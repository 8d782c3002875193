import { mutate } from "../../api/mutate";
import { paymentMethods } from "../../counter/fees";
import {
  ContractPay,
  type OfficeChargeFragment,
  type OfficeInvoiceFragment,
  OfficeReverseCharge,
  OfficeReverseInvoice,
} from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, DateTimeField, NumberField, SelectField, TextField } from "../../ui/fields";
import { moneySigned, optional } from "../../ui/format";
import type { Closable } from "../../ui/useOpen";
import { announce } from "./Difference";

type OnInvoice = Closable & { invoice: OfficeInvoiceFragment };

export function Pay({ invoice, onClose }: OnInvoice) {
  const { values, bind } = useFields({ amount: invoice.balanceDue, method: "Transfer", reference: "", paidAt: "" });
  const input = { ...values, contractId: invoice.contract.id, invoiceId: invoice.id, paidAt: optional(values.paidAt) };
  return (
    <FormDialog
      title={`Payment of ${invoice.number}`}
      submit="Record it"
      done="Payment recorded."
      onClose={onClose}
      onSubmit={() => mutate(ContractPay, { input })}
    >
      <div class="fields">
        <NumberField label="Amount" required hint={`${moneySigned(invoice.balanceDue)} is open.`} {...bind("amount")} />
        <SelectField
          label="Method"
          options={paymentMethods.map((method) => [method, method] as const)}
          {...bind("method")}
        />
        <TextField label="Reference" {...bind("reference")} />
        <DateTimeField label="When" hint="Leave it empty for now." {...bind("paidAt")} />
      </div>
    </FormDialog>
  );
}

export function ReverseInvoice({ invoice, onClose }: OnInvoice) {
  const { values, bind } = useFields({ note: "", undoReturn: false });
  const post = () =>
    mutate(OfficeReverseInvoice, { input: { ...values, invoiceId: invoice.id } }).then(announce("Reversed."));
  return (
    <FormDialog
      danger
      title={`Reverse ${invoice.number}?`}
      submit="Post the credit note"
      onClose={onClose}
      onSubmit={post}
    >
      <p>A credit note mirrors all that still stands of it, tax included. Its periods can then be billed again.</p>
      <TextField label="Why" hint="Printed on the credit note." {...bind("note")} />
      {invoice.reason === "RETURN" && (
        <Checkbox
          label="Undo the return too"
          hint="Its lines go back on rent, so that the return can be keyed again."
          {...bind("undoReturn")}
        />
      )}
    </FormDialog>
  );
}

export function ReverseCharge({ charge, onClose }: Closable & { charge: OfficeChargeFragment }) {
  const { values, bind } = useFields({ note: "", withLater: false });
  const post = () =>
    mutate(OfficeReverseCharge, { input: { ...values, chargeId: charge.id! } }).then(announce("Reversed."));
  return (
    <FormDialog danger title="Reverse this charge?" submit="Post the credit note" onClose={onClose} onSubmit={post}>
      <p>{charge.description}</p>
      <p>
        A credit note gives back its {moneySigned(charge.amount)} and the tax on it. The rest of the invoice stands.
      </p>
      <TextField label="Why" hint="Printed on the credit note." {...bind("note")} />
      {charge.kind !== "FEE" && (
        <Checkbox
          label="Reverse its later periods too"
          hint="Charges are reversed latest first."
          {...bind("withLater")}
        />
      )}
    </FormDialog>
  );
}
