import { useEffect, useState } from "preact/hooks";
import { asRefusal, invalid, now, request } from "../../api/client";
import {
  CheckOutClassById,
  CheckOutDraft,
  CheckOutUnitById,
  type CheckOutUnitByIdQuery,
  type ListedItemFragment,
} from "../../generated/api";
import { navigate, useLocation } from "../../shell/router";
import { wallClock } from "../../ui/format";
import { feeFor } from "../fees";
import { discard, takeUp } from "./draft";
import { isForLater } from "./inputs";
import { type Ticket, withClass, withUnit } from "./ticket";
import type { CheckOutWork } from "./useCheckOut";

export type FoundUnit = NonNullable<CheckOutUnitByIdQuery["equipment"]>;

export type Adding = ReturnType<typeof useAdding>;

const dayOf = (instant: string | number) => wallClock(instant).slice(0, 10);

/** Whether a reservation's customer may walk in at any moment. */
const isDueToday = (plannedOutAt: string | null) => !!plannedOutAt && dayOf(plannedOutAt) <= dayOf(now());

/** Puts on the ticket what is scanned, picked or named in the URL. onAdded gets the class, if one was added. */
export function useAdding(work: CheckOutWork, onAdded: (classId?: string) => void) {
  const { ticket, change } = work;
  /** The last unit scanned, while there is something to say about it. */
  const [scanned, setScanned] = useState<{ unit: FoundUnit; added: boolean }>();
  const [failure, setFailure] = useState<string>();

  function attempt(step: () => Promise<unknown>) {
    setScanned(undefined);
    setFailure(undefined);
    step().catch((error) => setFailure(asRefusal(error).message));
  }

  function putUnit({ id, unitNumber, description, status, meters, productClass }: FoundUnit) {
    change((old) => withUnit(old, { id, unitNumber, description, status, meters, productClass }, productClass));
    onAdded();
  }

  async function addUnit(id: string) {
    const unit = (await request(CheckOutUnitById, { id })).equipment;
    if (!unit) throw invalid("", "There is no such unit.");
    if (unit.status !== "AVAILABLE" && !isForLater(ticket)) return setScanned({ unit, added: false });
    const own = ticket.lines.length === 0 && reservationFor(unit, ticket);
    if (own) await load(own.id, true);
    else if (!ticket.draft?.reserved) setScanned({ unit, added: true });
    putUnit(unit);
  }

  async function addClass(id: string) {
    const { productClass } = await request(CheckOutClassById, { id });
    if (!productClass) throw invalid("", "There is no such class.");
    change((old) => withClass(old, productClass));
    onAdded(id);
  }

  /** Replaces the ticket with a stored draft. One that is planned for a later day stays so, unless it goes now. */
  async function load(id: string, goesNow: boolean) {
    const { contract } = await request(CheckOutDraft, { id });
    if (contract?.status !== "DRAFT" || contract.kind !== "RENTAL")
      return navigate(`/contracts/${id}`, { replace: true });
    if (ticket.draft?.id !== id) await discard(ticket.draft);
    change(() => takeUp(contract, goesNow || (contract.reserved && isDueToday(contract.plannedOutAt))));
    onAdded();
  }

  const { search } = useLocation();
  useEffect(() => {
    if (!search) return;
    const given = Object.fromEntries(new URLSearchParams(search));
    // Once taken in, they must not be added again by a reload. The customer's is for useCustomer.
    if (!given.customer) navigate("/check-out", { replace: true });
    attempt(async () => {
      if (given.contract) await load(given.contract, !!given.now);
      const { out = "", due = "" } = given;
      if (Date.parse(out)) change((old) => ({ ...old, outAt: out }));
      if (Date.parse(due)) change((old) => ({ ...old, days: 0, terms: { ...old.terms, dueBackAt: due } }));
      if (given.class) await addClass(given.class);
      if (given.unit) await addUnit(given.unit);
    });
  }, [search]);

  return {
    scanned,
    failure,
    unit: (id: string) => attempt(() => addUnit(id)),
    productClass: (id: string) => attempt(() => addClass(id)),
    item: (item: ListedItemFragment) => change((old) => ({ ...old, fees: [...old.fees, feeFor(item)] })),
    /** Adds a unit that is not in the yard now, to quote or reserve it. */
    anyway(unit: FoundUnit) {
      setScanned(undefined);
      putUnit(unit);
    },
    /** Checks a reservation out now, with the units that have been scanned so far. */
    reservation: (id: string) =>
      attempt(async () => {
        await load(id, true);
        for (const { unit, productClass } of ticket.lines) {
          if (unit) change((old) => withUnit(old, unit, productClass));
        }
      }),
  };
}

/** The reservation that a first scan can only mean: today's, and either the chosen customer's or for this very unit. */
function reservationFor(unit: FoundUnit, { customer }: Ticket) {
  const fitting = unit.reservations.filter((reservation) => {
    if (!isDueToday(reservation.plannedOutAt)) return false;
    if (customer) return reservation.customer.id === customer.id;
    return reservation.lines.some(({ equipment }) => equipment?.id === unit.id);
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}
