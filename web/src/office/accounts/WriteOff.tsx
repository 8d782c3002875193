import { mutate } from "../../api/mutate";
import { AccountWriteOff, AccountWriteOffPreview } from "../../generated/api";
import { useFields } from "../../ui/Form";
import { NumberField, TextField } from "../../ui/fields";
import { moneySigned } from "../../ui/format";
import type { Closable } from "../../ui/useOpen";
import { AccountDialog } from "./AccountDialog";

interface Props extends Closable {
  debt: { invoiceId: string } | { contractId: string };
  /** The number of that invoice or contract, and what is open of it. */
  number: string;
  open: string;
}

export function WriteOff({ debt, number, open, onClose }: Props) {
  const { values, bind } = useFields({ amount: open, reason: "" });
  const variables = { input: { ...values, ...debt } };
  return (
    <AccountDialog
      danger
      title={`Write off ${number}?`}
      submit="Write it off"
      done="Written off."
      preview={AccountWriteOffPreview}
      variables={variables}
      onClose={onClose}
      onSubmit={() => mutate(AccountWriteOff, variables)}
    >
      <p>The debt is given up. Revenue and tax stay as invoiced, and the contract's page can undo it.</p>
      <div class="fields">
        <NumberField label="Amount" required hint={`${moneySigned(open)} is open.`} {...bind("amount")} />
        <TextField label="Why" required hint="The customer's statement shows it." {...bind("reason")} />
      </div>
    </AccountDialog>
  );
}
