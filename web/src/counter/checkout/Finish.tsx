import type { Problem } from "../../api/client";
import { can } from "../../shell/session";
import { moneySigned } from "../../ui/format";
import { Notice } from "../../ui/states";
import { dueBackOf, isForLater } from "./inputs";
import type { Action, CheckOutWork } from "./useCheckOut";

/** The foot of the estimate: what to know or confirm, the total, and the buttons. problems are those of no one field. */
export function Finish({ work, problems }: { work: CheckOutWork; problems: Problem[] }) {
  const { ticket, estimate } = work;
  const later = isForLater(ticket);
  const reserved = ticket.draft?.reserved;
  const main: Action = later ? "reserve" : "check out";
  const mainText = !later ? "Check out" : reserved ? "Save the reservation" : "Reserve";
  const other = (action: Action, text: string) => (
    <button type="button" class="button small" aria-busy={work.busy === action} onClick={() => work.ask(action)}>
      {text}
    </button>
  );
  const errors = [...problems.map(({ message }) => message), ...(work.failure ? [work.failure.message] : [])];

  return (
    <div class="settle stack tight">
      {[...new Set(errors)].map((message) => (
        <Notice key={message} tone="bad">
          {message}
        </Notice>
      ))}
      {work.beyondLimit && <Notice tone="warn">{work.beyondLimit}</Notice>}
      {work.remarks.map((message) => (
        <Notice key={message} tone="warn">
          {message}
        </Notice>
      ))}
      {work.doubts.map((doubt) => (
        <Doubt key={doubt} doubt={doubt} work={work} />
      ))}
      {work.needsBillingRole && !can("BILLING") && (
        <Notice tone="bad">Only someone with the billing role can send this out, or lift the hold.</Notice>
      )}
      <div class="row apart">
        <div class="due" role="status">
          <span class="muted">{estimate && !dueBackOf(ticket) ? "First day" : "Estimated total"}</span>
          <strong>{moneySigned(estimate?.total)}</strong>
        </div>
        <button type="button" class="button primary post" aria-busy={work.busy === main} onClick={() => work.ask(main)}>
          {mainText}
          <kbd aria-hidden="true">Enter</kbd>
        </button>
      </div>
      <div class="row">
        {other("quote", "Print a quote")}
        {!reserved && other("draft", "Save as a draft")}
      </div>
    </div>
  );
}

/** Enter alone never confirms it. */
function Doubt({ doubt, work }: { doubt: string; work: CheckOutWork }) {
  const ticked = work.ticket.confirmed.includes(doubt);
  return (
    <div class="question" role="alert">
      <p>{doubt}</p>
      <label class="check">
        <input
          type="checkbox"
          checked={ticked}
          data-settle={!ticked || undefined}
          onInput={() => work.tick(doubt, !ticked)}
        />
        <strong>I have checked this: go on</strong>
      </label>
    </div>
  );
}
