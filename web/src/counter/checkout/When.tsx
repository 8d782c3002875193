import { DateTimeField } from "../../ui/fields";
import { dueBackOf } from "./inputs";
import type { CheckOutWork } from "./useCheckOut";

const lengths = [
  [0, "Open-ended"],
  [1, "A day"],
  [7, "A week"],
  [28, "4 weeks"],
] as const;

/** When the hire starts and ends. The usual lengths are radio buttons, so that an arrow key chooses one. */
export function When({ work: { ticket, set } }: { work: CheckOutWork }) {
  const dueBackAt = dueBackOf(ticket);
  const setEnd = (days: number, at: string) => set({ days, terms: { ...ticket.terms, dueBackAt: at } });
  const typedByHand = !ticket.days && !!dueBackAt;
  const goNow = (
    <button type="button" class="hint-button" onClick={() => set({ outAt: "" })}>
      It goes out now
    </button>
  );
  return (
    <>
      <div class="lengths" role="radiogroup" aria-label="Length of the hire">
        {lengths.map(([days, text]) => (
          <label key={days}>
            <input
              type="radio"
              name="days"
              checked={!typedByHand && days === ticket.days}
              onInput={() => setEnd(days, "")}
            />
            {text}
          </label>
        ))}
      </div>
      <div class="times">
        <DateTimeField
          label="Time out"
          hint={ticket.outAt ? goNow : "Empty means now. A later time reserves."}
          name="outAt"
          value={ticket.outAt}
          onChange={(outAt) => set({ outAt })}
        />
        <DateTimeField label="Due back" name="dueBackAt" value={dueBackAt} onChange={(at) => setEnd(0, at)} />
      </div>
    </>
  );
}
