import { usePages } from "../../api/useQuery";
import { type ClassDayFragment, OfficeAvailability } from "../../generated/api";
import { can } from "../../shell/session";
import { Dialog } from "../../ui/Dialog";
import { Pager } from "../../ui/Table";
import { addDays, date, instantOf, quantity, today } from "../../ui/format";
import { Card, Facts } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { tally } from "../parts";
import { BookingsPage } from "./BookingsPage";
import { DayChooser, useDayAhead, weekday } from "./DayChooser";

const days = 14;

interface ProductClass {
  id: string;
  name: string;
  calendar: ClassDayFragment[];
}

export function Availability() {
  const from = useDayAhead();
  const pages = usePages(OfficeAvailability, { from: from.asked, days }, (data) => data.productClasses);
  return (
    <BookingsPage
      path="/reservations/availability"
      subtitle={`How many are free at the busiest time of each day, from ${date(from.shown)}.`}
      tools={<DayChooser label="From" step={7} day={from} />}
    >
      <Card flush>
        <div aria-busy={pages.loading}>
          <Loaded query={pages}>
            {(classes) =>
              classes.length > 0 ? (
                <Calendar classes={classes} />
              ) : (
                <Empty title="No product classes yet">Each class gets a row here.</Empty>
              )
            }
          </Loaded>
          <Pager pages={pages} />
        </div>
      </Card>
    </BookingsPage>
  );
}

function Calendar({ classes }: { classes: ProductClass[] }) {
  const open = useOpen();
  return (
    <div class="table calendar">
      <table aria-label="Free by class and day">
        <thead>
          <tr>
            <th scope="col">Class</th>
            {classes[0]!.calendar.map((day) => (
              <th key={day.date} scope="col">
                {weekday(day.date, "short")}
                <strong>{Number(day.date.slice(8))}</strong>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {classes.map((productClass) => (
            <tr key={productClass.id}>
              <th scope="row">
                {productClass.name}
                <small>{tally(productClass.calendar[0]!.availability.owned)} owned</small>
              </th>
              {productClass.calendar.map((day) => (
                <td key={day.date}>
                  <button
                    type="button"
                    class={shade(day)}
                    aria-label={`${productClass.name}, ${date(day.date)}: ${inWords(day)}`}
                    onClick={open(DayDetails, { productClass, day })}
                  >
                    {quantity(String(day.availability.free))}
                  </button>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function shade({ availability: { free } }: ClassDayFragment) {
  if (free < 0) return "overbooked";
  return free > 0 ? "free" : undefined;
}

const inWords = ({ availability: { free } }: ClassDayFragment) =>
  free < 0 ? `${tally(-free)} overbooked` : `${tally(free)} free`;

function DayDetails({ productClass, day, onClose }: Closable & { productClass: ProductClass; day: ClassDayFragment }) {
  const { owned, out, overdue, reserved, inRepair } = day.availability;
  const isToday = day.date <= today();
  const opening = (on: string) => instantOf(`${on}T08:00`);
  const times = isToday ? "" : `&out=${opening(day.date)}&due=${opening(addDays(day.date, 1))}`;
  return (
    <Dialog title={`${productClass.name}, ${date(day.date)}`} onClose={onClose}>
      <p>
        <strong>{inWords(day)}</strong> at the busiest time of the day.
      </p>
      <Facts
        across
        items={[
          ["Owned", tally(owned)],
          ["Out", tally(out)],
          ["Overdue", tally(overdue)],
          ["Reserved", tally(reserved)],
          ["In repair", tally(inRepair)],
        ]}
      />
      <div class="form-actions">
        {can("COUNTER") && (
          <a class="button primary" href={`/check-out?class=${productClass.id}${times}`}>
            {isToday ? "Check out or reserve" : "Reserve"}
          </a>
        )}
        <a class="button" href={`/reservations/day-sheet?date=${day.date}`}>
          The day's sheet
        </a>
      </div>
    </Dialog>
  );
}
