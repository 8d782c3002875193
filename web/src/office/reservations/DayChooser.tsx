import { useParam } from "../../shell/router";
import { DateField } from "../../ui/fields";
import { addDays, today } from "../../ui/format";

export const weekday = (day: string, length: "short" | "long") =>
  new Date(day).toLocaleDateString("en", { weekday: length, timeZone: "UTC" });

/** A day from today on, kept in the URL. Anything else, such as a year that is half typed, shows today. */
export function useDayAhead() {
  const [typed, set] = useParam("date", today());
  const isAhead = /^2\d{3}-\d\d-\d\d$/.test(typed) && typed > today() && !Number.isNaN(Date.parse(typed));
  // Today is not named to the server, whose clock decides when it ends.
  return { typed, set, shown: isAhead ? typed : today(), asked: isAhead ? typed : undefined };
}

/** A date with buttons that move it by some days. */
export function DayChooser({ label, step, day }: { label: string; step: number; day: ReturnType<typeof useDayAhead> }) {
  const earlier = addDays(day.shown, -step);
  return (
    <div class="row">
      <button
        type="button"
        class="button"
        disabled={!day.asked}
        onClick={() => day.set(earlier > today() ? earlier : today())}
      >
        Earlier
      </button>
      <DateField label={label} hideLabel name="date" value={day.typed} onChange={day.set} />
      <button type="button" class="button" onClick={() => day.set(addDays(day.shown, step))}>
        Later
      </button>
    </div>
  );
}
