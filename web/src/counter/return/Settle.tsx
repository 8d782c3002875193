import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Problem } from "../../api/client";
import type { ReturnContractFragment } from "../../generated/api";
import { FieldErrors, binder } from "../../ui/Form";
import { NumberField, TextField } from "../../ui/fields";
import { isNegative, isZero, money, moneySigned, paymentMethods, unsigned } from "../../ui/format";
import { Tabs } from "../../ui/layout";
import { Notice } from "../../ui/states";
import { exceeds } from "../../ui/tender";
import { actionFor } from "./ticket";
import type { Return } from "./useReturn";

const buttons = { return: "Post return", terminate: "End the contract", "end-lines": "End these lines" };

/** The foot of the bill: the amount due, how it is paid, and the button that posts. */
export function Settle({
  contract,
  work,
  problems,
}: {
  contract: ReturnContractFragment;
  work: Return;
  problems: Problem[];
}) {
  const { ticket, figures, busy } = work;
  const bind = binder(ticket, work.set, "payment.");
  const due = figures?.invoice ? figures.amountDue : undefined;
  const refund = isNegative(due);
  const unanswered = ticket.sent && !busy;
  const known = due && (work.fresh || work.waiting || ticket.sent);
  return (
    <div class="settle stack tight">
      {[...new Set(problems.map(({ message }) => message))].map((message) => (
        <Notice key={message} tone="bad">
          {message}
        </Notice>
      ))}
      {work.failure && (
        <Notice tone="bad">
          {work.failure.unanswered
            ? "The server does not answer. What you typed is kept, and the bill will come back by itself."
            : work.failure.message}
        </Notice>
      )}
      {unanswered && (
        <Notice tone="warn">
          <strong>No answer came, so this may or may not be posted.</strong> Send it again when the connection is back:
          it cannot post twice.
        </Notice>
      )}
      {work.roleLacking && <Notice tone="warn">{work.roleLacking}</Notice>}
      <Confirm work={work} />
      {!isZero(due) && (
        <fieldset class="stack tight" disabled={!!ticket.sent}>
          <Tabs
            label={refund ? "Refund by" : "Paid by"}
            value={ticket.method}
            onChange={(method) => work.set({ method })}
            options={[
              ["", refund ? "Refund later" : "On account"],
              ...paymentMethods.map((method) => [method, method] as const),
            ]}
          />
          {ticket.method && (
            <div class="extras">
              <NumberField
                label={refund ? "Refunded now" : "Paid now"}
                placeholder={money(unsigned(due!))}
                {...bind("amount")}
              />
              <TextField label="Reference" {...bind("reference")} />
            </div>
          )}
          {ticket.method && exceeds(ticket.amount, unsigned(due!)) && (
            <Overpayment key={`${ticket.amount} ${due}`} refund={refund} />
          )}
        </fieldset>
      )}
      <div class="row apart">
        <div class="due" role="status">
          <span class="muted">{refund ? "Refund due" : "Amount due"}</span>
          <strong>{moneySigned(known ? unsigned(due) : null)}</strong>
        </div>
        <button
          type="button"
          class="button primary post"
          aria-busy={busy}
          disabled={!!work.roleLacking}
          data-settle={unanswered || undefined}
          onClick={work.post}
        >
          {unanswered ? "Send it again" : buttons[ticket.sent?.action ?? actionFor(contract, ticket)]}
          <kbd aria-hidden="true">Enter</kbd>
        </button>
      </div>
    </div>
  );
}

/** Holds the form back until the clerk has agreed to move more money than is due. */
function Overpayment({ refund }: { refund: boolean }) {
  const [agreed, setAgreed] = useState(false);
  const error = useContext(FieldErrors)["payment.overpaid"];
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => box.current!.setCustomValidity(agreed ? "" : "Check the amount, or tick the box."), [agreed]);
  return (
    <div class="question">
      <p>That is more than is due. {!agreed && error}</p>
      <label class="check">
        <input
          ref={box}
          type="checkbox"
          name="payment.overpaid"
          checked={agreed}
          data-settle={!agreed || undefined}
          onInput={() => setAgreed(!agreed)}
        />
        <strong>{refund ? "The customer owes the rest" : "Keep the rest as credit"}</strong>
      </label>
    </div>
  );
}

/** The warnings about one reading, or about none in particular. Enter alone never confirms them. */
export function Confirm({ work, path }: { work: Return; path?: string }) {
  const warnings = work.warnings.filter((warning) => warning.path === path);
  if (!warnings[0]) return null;
  const { mark, confirmed } = warnings[0];
  const others = work.ticket.confirmed.filter((other) => other !== mark);
  return (
    <div class="question" role="alert">
      {warnings.map(({ message }) => (
        <p key={message}>{message}</p>
      ))}
      <label class="check">
        <input
          type="checkbox"
          checked={confirmed}
          data-settle={!confirmed || undefined}
          onInput={() => work.set({ confirmed: confirmed ? others : [...others, mark] })}
        />
        <strong>I have checked the meter, and the reading is right</strong>
      </label>
    </div>
  );
}
