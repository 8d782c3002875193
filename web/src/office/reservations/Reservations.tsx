import { mutate } from "../../api/mutate";
import { usePages } from "../../api/useQuery";
import { type BookingFragment, OfficeCancelReservation, OfficeReservations } from "../../generated/api";
import { navigate, useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { PagedTable } from "../../ui/Table";
import { SearchBox } from "../../ui/fields";
import { optional } from "../../ui/format";
import { Card, Menu } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { quotePdf } from "../../counter/agreement/links";
import { BookingsPage } from "./BookingsPage";
import { Lateness, What, When, Who, checkOutLink } from "./cells";

export function Reservations() {
  const open = useOpen();
  const [text, setText] = useParam("q");
  const pages = usePages(OfficeReservations, { text: optional(text) }, (data) => data.reservations);
  const actions = (booking: BookingFragment) => (
    <Menu
      label="Actions"
      about={booking.number}
      items={[
        ["Check out now", () => navigate(checkOutLink(booking.id, true))],
        ["Change", () => navigate(checkOutLink(booking.id))],
        ["Print quote", () => window.open(quotePdf(booking.id))],
        ["Cancel reservation", open(CancelReservation, { booking })],
      ]}
    />
  );
  return (
    <BookingsPage
      path="/reservations"
      tools={<SearchBox label="Number, PO or customer" value={text} onChange={setText} />}
    >
      <div class="bookings">
        <Card flush>
          <PagedTable
            label="Reservations"
            pages={pages}
            href={({ id }) => `/contracts/${id}`}
            empty={
              text ? (
                <Empty title="No reservation matches">Try fewer letters.</Empty>
              ) : (
                <Empty title="Nothing is reserved">To reserve, fill in a check-out with a later time out.</Empty>
              )
            }
            columns={[
              { head: "Contract", cell: ({ number }) => <span class="nowrap">{number}</span> },
              {
                head: "Out",
                cell: (booking) => (
                  <>
                    <When at={booking.plannedOutAt} /> <Lateness {...booking} />
                  </>
                ),
              },
              { head: "Due back", cell: (booking) => <When at={booking.dueBackAt} /> },
              { head: "What", cell: (booking) => <What {...booking} /> },
              { head: "Customer", cell: (booking) => <Who {...booking} /> },
              can("COUNTER") && { head: "Actions", hideHead: true, num: true, cell: actions },
            ]}
          />
        </Card>
      </div>
    </BookingsPage>
  );
}

function CancelReservation({ booking, onClose }: Closable & { booking: BookingFragment }) {
  return (
    <FormDialog
      danger
      title={`Cancel ${booking.number}?`}
      submit="Cancel reservation"
      cancel="Keep it"
      done="Cancelled."
      onClose={onClose}
      onSubmit={() => mutate(OfficeCancelReservation, { id: booking.id })}
    >
      <p>What is reserved for {booking.customer.name} becomes free to rent.</p>
    </FormDialog>
  );
}
