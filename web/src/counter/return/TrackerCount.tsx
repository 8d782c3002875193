import { now } from "../../api/client";
import { plural } from "../../ui/format";
import { count } from "../../ui/nouns";
import type { ReturnDial } from "./ticket";

function age(instant: string) {
  const minutes = Math.max(0, Math.floor((new Date(now()).getTime() - Date.parse(instant)) / 60_000));
  if (minutes < 120) return plural(minutes, "minute");
  return minutes < 48 * 60 ? plural(Math.floor(minutes / 60), "hour") : plural(Math.floor(minutes / (24 * 60)), "day");
}

/** A feed's latest count. It may be days old, so the clerk must choose to use it. */
export function TrackerCount({ meter, onUse }: { meter: ReturnDial; onUse: (value: string) => void }) {
  const { feedCount } = meter;
  if (!feedCount) return null;
  return (
    <small>
      The tracker read {count(feedCount.value, meter)}, {age(feedCount.readAt)} ago.{" "}
      {/* Tab goes from the meter straight on to the next field. */}
      <button type="button" class="hint-button" tabIndex={-1} onClick={() => onUse(feedCount.value)}>
        Use this count
      </button>
    </small>
  );
}
