import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Operation } from "../../api/client";
import { useQuery } from "../../api/useQuery";
import type { AccountPreviewFragment } from "../../generated/api";
import { FormDialog, type FormDialogProps } from "../../ui/Dialog";
import { faultsIn } from "../../ui/Form";
import { isNegative, isZero, money, moneySigned, negated, unsigned } from "../../ui/format";
import { Notice } from "../../ui/states";

interface Props<Variables> extends FormDialogProps {
  preview: Operation<{ answer: AccountPreviewFragment }, Variables>;
  /** Null while there is nothing to ask about. */
  variables: NoInfer<Variables> | null;
}

/** A FormDialog for a change to a customer's account. It shows what the change would do as the form is filled in. */
export function AccountDialog<Variables extends object>({ preview, variables, children, ...dialog }: Props<Variables>) {
  // The server is not asked about a form with a field that is missing or half typed.
  const marker = useRef<HTMLSpanElement>(null);
  const [asked, setAsked] = useState<Variables | null>(null);
  useLayoutEffect(() => {
    setAsked(faultsIn(marker.current!.closest("form")!).length === 0 ? variables : null);
  }, [JSON.stringify(variables)]);
  const query = useQuery(preview, asked, { debounce: 250 });
  const answer = query.data?.answer;
  return (
    <FormDialog {...dialog}>
      {children}
      <span ref={marker} hidden />
      {answer && (
        <section class="stack difference" aria-label="What it does" aria-busy={query.loading}>
          {answer.userErrors.map(({ message }) => (
            <Notice key={message} tone="warn">
              {message}
            </Notice>
          ))}
          {answer.preview && <Outcome preview={answer.preview} />}
        </section>
      )}
    </FormDialog>
  );
}

function Outcome({ preview }: { preview: NonNullable<AccountPreviewFragment["preview"]> }) {
  const { payments, unapplied, balanceDue } = preview;
  return (
    <div class="card">
      {payments.map(({ kind, amount, contract, invoice }, i) => (
        <p key={i} class="beside">
          <span>
            {kind === "REFUND" ? "Comes off" : "Pays"} {invoice?.number}{" "}
            <span class={invoice ? "muted" : undefined}>{contract.number}</span>
          </span>
          <span class="num">{money(kind === "REFUND" ? negated(amount) : amount)}</span>
        </p>
      ))}
      {!isZero(unapplied) && (
        <p class="beside">
          <span>Stays on account</span>
          <span class="num">{money(unapplied)}</span>
        </p>
      )}
      <p class="beside result">
        <span>The customer {isNegative(balanceDue) ? "is then in credit by" : "then owes"}</span>
        <span class="num">{moneySigned(unsigned(balanceDue))}</span>
      </p>
    </div>
  );
}
