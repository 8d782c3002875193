import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Operation, Refusal, request } from "../../api/client";
import { useQuery } from "../../api/useQuery";
import type { OfficePreviewFragment } from "../../generated/api";
import { Difference, type Preview } from "../../office/billing/Difference";
import { FormDialog, type FormDialogProps } from "../../ui/Dialog";
import { faultsIn } from "../../ui/Form";
import { isZero } from "../../ui/format";
import { roleLacking } from "../../ui/restated";

interface Props<Variables> extends Omit<FormDialogProps, "onSubmit"> {
  preview: Operation<{ answer: OfficePreviewFragment }, Variables>;
  /** Null while there is nothing to post. */
  variables: NoInfer<Variables> | null;
  /** Shows the preview even if it changes nothing or is refused, for an action whose purpose is to change the bill. */
  always?: boolean;
  onSubmit: (previewToken: string, confirm: boolean) => Promise<unknown>;
}

/** A new charge for unbilled time, such as a retired meter's last, is ordinary business. */
function touchesBilledTime({ charges, invoices, difference, notes, billingRoleNeeded }: Preview) {
  const restates = charges.some((charge) => charge.restatementCause);
  const dropsWhatWaits = charges.length === 0 && !isZero(difference);
  return restates || dropsWhatWaits || invoices.length > 0 || notes.length > 0 || !!billingRoleNeeded;
}

/**
 * A FormDialog for a fact that may be dated into billed time. If it is, the difference shows as the form
 * is filled in, and only figures that were shown are posted. If not, the form looks and acts like any other.
 */
export function RestatingDialog<Variables extends object>(props: Props<Variables>) {
  const { preview: operation, variables, always, onSubmit, children, ...dialog } = props;
  const question = JSON.stringify(variables);

  // The server is not asked about a form with a field that is missing or half typed.
  const marker = useRef<HTMLSpanElement>(null);
  const [asked, setAsked] = useState<Variables | null>(null);
  useLayoutEffect(() => {
    setAsked(faultsIn(marker.current!.closest("form")!).length === 0 ? variables : null);
  }, [question]);

  const query = useQuery(operation, asked, { debounce: 250 });
  const answer = query.data?.answer;
  const preview = answer?.preview;
  const shown = always || (!!preview && touchesBilledTime(preview));

  /** Previews once more, since a quick typist submits before the figures for the last keystroke have come. */
  async function tokenToPost() {
    const { preview: fresh, userErrors } = (await request(operation, variables!)).answer;
    if (!fresh) throw new Refusal(userErrors);
    const seen = shown && fresh.token === preview?.token && !roleLacking(fresh);
    if (seen || !touchesBilledTime(fresh)) return fresh.token;
    query.reload();
    const message = "Nothing is saved yet: this changes what was billed. Check the difference first.";
    throw new Refusal([{ code: "PREVIEW_OUTDATED", message }]);
  }

  // A write that got no answer may have happened. Only the same token gives it the same idempotency key.
  const unanswered = useRef<{ question: string; token: string }>();
  async function submit(confirm: boolean) {
    const token = unanswered.current?.question === question ? unanswered.current.token : await tokenToPost();
    try {
      await onSubmit(token, confirm);
    } catch (error) {
      unanswered.current = error instanceof Refusal && error.unanswered ? { question, token } : undefined;
      if (!unanswered.current) query.reload();
      throw error;
    }
  }

  const refused = always && !!answer && !preview;
  const disabled = !variables || (!query.loading && (refused || !!roleLacking(preview)));
  return (
    <FormDialog {...dialog} disabled={disabled} onSubmit={submit}>
      {children}
      <span ref={marker} hidden />
      {shown && <Difference query={query} answer={answer} />}
    </FormDialog>
  );
}
