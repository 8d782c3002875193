import { mutate } from "../../api/mutate";
import { RestatingDialog } from "../../counter/contract/RestatingDialog";
import {
  type OfficeChargeFragment,
  OfficeCreditInvoice,
  OfficeCreditPreview,
  type OfficeInvoiceFragment,
  OfficeReverseCharge,
  OfficeReverseChargePreview,
  OfficeReverseInvoice,
  OfficeReverseInvoicePreview,
} from "../../generated/api";
import { useFields } from "../../ui/Form";
import { Checkbox, NumberField, SelectField, TextField } from "../../ui/fields";
import { isNegative, isZero, money, optional } from "../../ui/format";
import type { Closable } from "../../ui/useOpen";
import { announce } from "./Difference";

type OnInvoice = Closable & { invoice: OfficeInvoiceFragment };

export function CreditInvoice({ invoice, onClose }: OnInvoice) {
  const { values, bind } = useFields({ amount: "", chargeId: "", reason: "" });
  const input = { ...values, invoiceId: invoice.id, chargeId: optional(values.chargeId) };
  const charges = invoice.charges.filter(
    ({ amount, reversedAt }) => !reversedAt && !isZero(amount) && !isNegative(amount),
  );
  return (
    <RestatingDialog
      always
      title={`Credit part of ${invoice.number}`}
      submit="Post the credit note"
      preview={OfficeCreditPreview}
      variables={{ input }}
      onClose={onClose}
      onSubmit={(previewToken) =>
        mutate(OfficeCreditInvoice, { input: { ...input, previewToken } }).then(announce("Credited."))
      }
    >
      <div class="fields">
        <NumberField label="Amount before tax" required hint="The invoice's own tax is added." {...bind("amount")} />
        <TextField label="Why" required hint="Printed on the credit note." {...bind("reason")} />
        {charges.length > 1 && (
          <SelectField
            wide
            label="Off"
            options={[
              ["", "All its charges, in proportion"],
              ...charges.map(({ id, description, amount }) => [id!, `${description} (${money(amount)})`] as const),
            ]}
            {...bind("chargeId")}
          />
        )}
      </div>
    </RestatingDialog>
  );
}

export function ReverseInvoice({ invoice, onClose }: OnInvoice) {
  const { values, bind } = useFields({ note: "", undoReturn: false });
  const input = { ...values, invoiceId: invoice.id };
  return (
    <RestatingDialog
      always
      danger
      title={`Reverse ${invoice.number}?`}
      submit={invoice.kind === "INVOICE" ? "Post the credit note" : "Post the invoice"}
      preview={OfficeReverseInvoicePreview}
      variables={{ input: { ...input, note: "" } }}
      onClose={onClose}
      onSubmit={(previewToken) =>
        mutate(OfficeReverseInvoice, { input: { ...input, previewToken } }).then(announce("Reversed."))
      }
    >
      <p>A new document mirrors all that still stands of it, tax included. Its periods can then be billed again.</p>
      <TextField label="Why" hint="Printed on that document." {...bind("note")} />
      {invoice.reason === "RETURN" && (
        <Checkbox
          label="Undo the return too"
          hint="Its lines go back on rent, so that the return can be keyed again."
          {...bind("undoReturn")}
        />
      )}
    </RestatingDialog>
  );
}

export function ReverseCharge({ charge, onClose }: Closable & { charge: OfficeChargeFragment }) {
  const { values, bind } = useFields({ note: "", withLater: false });
  const input = { ...values, chargeId: charge.id! };
  return (
    <RestatingDialog
      always
      danger
      title="Reverse this charge?"
      submit="Post the credit note"
      preview={OfficeReverseChargePreview}
      variables={{ input: { ...input, note: "" } }}
      onClose={onClose}
      onSubmit={(previewToken) =>
        mutate(OfficeReverseCharge, { input: { ...input, previewToken } }).then(announce("Reversed."))
      }
    >
      <p>{charge.description}</p>
      <p>A credit note gives it back with its tax. The rest of the invoice stands.</p>
      <TextField label="Why" hint="Printed on the credit note." {...bind("note")} />
      {charge.kind !== "FEE" && (
        <Checkbox
          label="Reverse its later periods too"
          hint="Charges are reversed latest first."
          {...bind("withLater")}
        />
      )}
    </RestatingDialog>
  );
}
