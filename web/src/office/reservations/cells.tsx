// How a reservation or a rental reads in the lists.
import type { BookingFragment } from "../../generated/api";
import { date, quantity, timeOfDay } from "../../ui/format";
import { Badge } from "../../ui/layout";

export const When = ({ at }: { at: string | null }) =>
  at && (
    <>
      <span class="nowrap">{date(at)}</span>
      <small class="nowrap">{timeOfDay(at)}</small>
    </>
  );

/** Every line that has not come back. */
export const What = ({ lines }: BookingFragment) => (
  <>
    {lines
      .filter((line) => !line.inAt)
      .map((line, i) => (
        <div key={i}>{lineInWords(line)}</div>
      ))}
  </>
);

function lineInWords({ equipment, description, counted, out, piecesOut, ...line }: BookingFragment["lines"][number]) {
  if (equipment) return [...new Set([equipment.unitNumber, description])].join(" ");
  return `${quantity(counted && out ? String(piecesOut) : line.quantity)} × ${description}`;
}

export const Who = ({ customer, siteAddress }: BookingFragment) => (
  <>
    {customer.name} {customer.creditHold && <Badge tone="bad">On hold</Badge>}
    <small>{[customer.contact, customer.phone].filter(Boolean).join(" · ")}</small>
    <small>{siteAddress}</small>
  </>
);

/** Nothing, unless the customer has not come for a reservation. */
export function Lateness({ plannedOutAt, dueBackAt }: BookingFragment) {
  const hasPassed = (at: string | null) => !!at && Date.parse(at) < Date.now();
  if (hasPassed(dueBackAt)) return <Badge>Lapsed</Badge>;
  return hasPassed(plannedOutAt) ? <Badge tone="warn">Late</Badge> : null;
}

/** The check-out screen with a reservation on it: to change it or, with now, to send it out. */
export const checkOutLink = (id: string, now = false) => `/check-out?contract=${id}${now ? "&now=1" : ""}`;
