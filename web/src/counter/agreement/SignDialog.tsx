import { useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { ContractAgreements, SignAgreement } from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { TextField } from "../../ui/fields";
import type { Closable } from "../../ui/useOpen";
import { SignaturePad, type Strokes } from "./SignaturePad";
import { agreementPdf } from "./links";

/** Takes the customer's signature on an open contract's latest agreement. */
export function SignDialog({ contractId, onClose }: Closable & { contractId: string }) {
  const customer = useQuery(ContractAgreements, { id: contractId }).data?.contract?.customer;
  const { values, bind } = useFields({ signerName: "" });
  const [strokes, setStrokes] = useState<Strokes>([]);
  return (
    <FormDialog
      title="Sign the agreement"
      submit="Sign"
      done="Signed."
      onClose={onClose}
      onSubmit={() => mutate(SignAgreement, { input: { contractId, strokes, ...values } })}
      extra={
        <button type="button" class="button quiet" disabled={strokes.length === 0} onClick={() => setStrokes([])}>
          Clear
        </button>
      }
    >
      <p>
        I have received what is listed in{" "}
        <a href={agreementPdf(contractId)} target="_blank">
          the agreement
        </a>
        , and agree to its prices and terms{customer && ` on behalf of ${customer.name}`}.
      </p>
      <TextField
        label="Name"
        required
        suggestions={customer?.contact ? [customer.contact] : []}
        {...bind("signerName")}
      />
      <SignaturePad value={strokes} onChange={setStrokes} />
    </FormDialog>
  );
}
