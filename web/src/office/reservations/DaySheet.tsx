import { usePages } from "../../api/useQuery";
import { type BookingFragment, OfficeDueBack, OfficeGoingOut } from "../../generated/api";
import { can } from "../../shell/session";
import { type Column, PagedTable } from "../../ui/Table";
import { date } from "../../ui/format";
import { Card } from "../../ui/layout";
import { StatusBadge } from "../../ui/nouns";
import { Empty } from "../../ui/states";
import { BookingsPage } from "./BookingsPage";
import { DayChooser, useDayAhead, weekday } from "./DayChooser";
import { Lateness, What, When, Who, checkOutLink } from "./cells";

const contract: Column<BookingFragment> = {
  head: "Contract",
  cell: ({ number }) => <span class="nowrap">{number}</span>,
};

const details: Column<BookingFragment>[] = [
  { head: "What", cell: (booking) => <What {...booking} /> },
  { head: "Customer", cell: (booking) => <Who {...booking} /> },
];

const action = (link: (booking: BookingFragment) => [href: string, label: string] | false) =>
  can("COUNTER") && {
    head: "Action",
    hideHead: true,
    num: true,
    cell(booking: BookingFragment) {
      const [href, label] = link(booking) || [];
      return (
        href && (
          <a class="button small" href={href} aria-label={`${label} ${booking.number}`}>
            {label}
          </a>
        )
      );
    },
  };

export function DaySheet() {
  const day = useDayAhead();
  const goingOut = usePages(OfficeGoingOut, { date: day.asked }, (data) => data.daySheet.goingOut);
  const dueBack = usePages(OfficeDueBack, { date: day.asked }, (data) => data.daySheet.dueBack);
  return (
    <BookingsPage
      path="/reservations/day-sheet"
      subtitle={`${weekday(day.shown, "long")}, ${date(day.shown)}`}
      tools={<DayChooser label="Day" step={1} day={day} />}
      actions={
        <button class="button" onClick={() => print()}>
          Print
        </button>
      }
    >
      <div class="bookings stack">
        <Card flush title="Going out">
          <PagedTable
            label="Going out"
            pages={goingOut}
            href={({ id }) => `/contracts/${id}`}
            empty={<Empty title="Nothing is reserved to go out" />}
            columns={[
              contract,
              {
                head: "Out",
                cell: (booking) => (
                  <>
                    <When at={booking.plannedOutAt} /> <Lateness {...booking} />
                  </>
                ),
              },
              ...details,
              action(({ id }) => [checkOutLink(id, true), "Check out"]),
            ]}
          />
        </Card>
        <Card flush title="Due back">
          <PagedTable
            label="Due back"
            pages={dueBack}
            href={({ id }) => `/contracts/${id}`}
            empty={<Empty title="Nothing is due back" />}
            columns={[
              contract,
              {
                head: "Due",
                cell: (booking) => (
                  <>
                    <When at={booking.dueBackAt} />{" "}
                    {(booking.overdue || booking.offRent || booking.reserved) && <StatusBadge {...booking} />}
                  </>
                ),
              },
              ...details,
              action(({ id, reserved }) => !reserved && [`/return?contract=${id}`, "Return"]),
            ]}
          />
        </Card>
      </div>
    </BookingsPage>
  );
}
