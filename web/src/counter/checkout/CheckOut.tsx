import { useLayoutEffect, useState } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import { CheckOutCustomer } from "../../generated/api";
import { FieldErrors, binder, controlFor } from "../../ui/Form";
import { NumberField, TextArea, TextField } from "../../ui/fields";
import { isZero, quantity } from "../../ui/format";
import { Card, Disclosure, Page } from "../../ui/layout";
import { useCustomer } from "../draft/customer";
import { DepositFields } from "../draft/deposit";
import { MoreDetailsFields, TermsFields } from "../draft/terms";
import { FeeRows } from "../fees";
import { AddLine, Offer } from "./AddLine";
import { Estimate } from "./Estimate";
import { Finish } from "./Finish";
import { LineEntry } from "./LineEntry";
import { When } from "./When";
import { isForLater } from "./inputs";
import { unitsLacking } from "./ticket";
import { useAdding } from "./useAdding";
import { type CheckOutWork, useCheckOut } from "./useCheckOut";

/** Name, Enter, scan, an arrow for the length, Enter, Enter. */
export function CheckOut() {
  const work = useCheckOut();
  const { form, ticket } = work;
  const { draft } = ticket;
  const bind = binder(ticket, work.set);
  const moveOn = useCursor(work);
  const adding = useAdding(work, moveOn);

  const customer = useCustomer(
    {
      ...bind("customer", "customerId"),
      onChange(chosen) {
        work.set({ customer: chosen });
        if (chosen) moveOn();
      },
    },
    { disabled: draft?.reserved },
  );
  const known = useQuery(CheckOutCustomer, ticket.customer && { id: ticket.customer.id }).data;
  const about = known?.customer?.id === ticket.customer?.id ? known?.customer : undefined;
  const reservations = about ? known!.reservations.nodes : (adding.scanned?.unit.reservations ?? []);

  // Enter in a field never checks out. It leads to the button, so that the estimate is seen first.
  function onKeyDown(event: KeyboardEvent) {
    if (event.key === "Escape" && !event.defaultPrevented) focus(work, "[data-scan]");
    if (event.key !== "Enter") return;
    if (event.repeat) event.preventDefault();
    const field = event.target;
    if (!(field instanceof HTMLInputElement) || field.getAttribute("aria-expanded") === "true") return;
    event.preventDefault();
    if (field.role === "combobox" || field.name.match(/^lines\.\d+\.quantity$/)) moveOn();
    else focus(work, "[data-settle]", ".post");
  }

  const placed = work.problems.map((problem) => ({
    problem,
    control: form.current && controlFor(form.current, problem),
  }));
  const errors = Object.fromEntries(
    placed.flatMap(({ problem, control }) => (control ? [[control.name, problem.message]] : [])),
  );
  const started = !!ticket.customer || ticket.lines.length + ticket.fees.length > 0;
  return (
    <Page
      title="Check out"
      subtitle={
        draft && (
          <>
            {draft.reserved ? "Reservation" : "Saved so far as the draft"}{" "}
            <a href={`/contracts/${draft.id}`}>{draft.number}</a>
          </>
        )
      }
      actions={
        started && (
          <button
            class="button"
            disabled={work.locked}
            onClick={() => {
              work.clear();
              moveOn();
            }}
          >
            Start again
          </button>
        )
      }
    >
      <form
        ref={form}
        class="return-columns check-out"
        noValidate
        data-enter-moves
        aria-label="Check out"
        onKeyDown={onKeyDown}
        onSubmit={(event) => event.preventDefault()}
      >
        <FieldErrors.Provider value={errors}>
          <div class="stack" inert={work.locked}>
            <Card>
              {customer.picker}
              {about && (about.contact || about.phone || about.notes) && (
                <small class="lines">
                  {[[about.contact, about.phone].filter(Boolean).join(" · "), about.notes].filter(Boolean).join("\n")}
                </small>
              )}
              <AddLine adding={adding} />
              {!draft?.reserved &&
                reservations.map((each) => <Offer key={each.id} reservation={each} adding={adding} />)}
              {ticket.lines.map((line, i) => (
                <LineEntry
                  key={line.key}
                  line={line}
                  index={i}
                  usualDiscount={about?.discountPercent ?? "0"}
                  work={work}
                />
              ))}
              <FeeRows {...bind("fees")} />
            </Card>
            <Card>
              <When work={work} />
              <Details work={work} usualWaiver={about?.damageWaiverPercent ?? "0"} />
            </Card>
          </div>
          <section class="card bill" aria-label="Estimate">
            <Estimate work={work} />
            <Finish work={work} problems={placed.filter(({ control }) => !control).map(({ problem }) => problem)} />
          </section>
        </FieldErrors.Provider>
      </form>
      {customer.dialog}
    </Page>
  );
}

function Details({ work, usualWaiver }: { work: CheckOutWork; usualWaiver: string }) {
  const { ticket } = work;
  const bind = binder(ticket.terms, (part) => work.set({ terms: { ...ticket.terms, ...part } }));
  return (
    <>
      <div class="extras">
        <NumberField
          label="Damage waiver"
          unit="% of rent"
          placeholder={quantity(usualWaiver)}
          hint={!isZero(usualWaiver) && "0 declines it."}
          {...bind("damageWaiverPercent")}
        />
        <TextField label="PO number" {...bind("poNumber")} />
        {!isForLater(ticket) && <DepositFields {...binder(ticket, work.set)("deposit")} />}
      </div>
      <TextArea rows={2} label="Site address" {...bind("siteAddress")} />
      <Disclosure title="Terms: meter billing, cycle, rent in advance, tax">
        <div class="fields">
          <TermsFields kind="RENTAL" bind={bind} />
          <MoreDetailsFields kind="RENTAL" bind={bind} />
        </div>
      </Disclosure>
    </>
  );
}

/** Puts the cursor on the first of these that is on the form. */
function focus({ form }: CheckOutWork, ...selectors: string[]) {
  const found = selectors.map((selector) => form.current?.querySelector<HTMLElement>(selector));
  found.find(Boolean)?.focus();
}

/** Gives a function that moves the cursor to what is next to key, once the ticket's change has been drawn. */
function useCursor(work: CheckOutWork) {
  const [move, setMove] = useState<{ classId?: string }>({});
  useLayoutEffect(() => {
    const { customer, lines } = work.ticket;
    const unitsToScan = !isForLater(work.ticket) && lines.some((line) => unitsLacking(line) > 0);
    const inScanBox = document.activeElement?.matches("[data-scan]");
    if (move.classId) focus(work, `[data-class="${CSS.escape(move.classId)}"] input`);
    else if (!customer) focus(work, "[name=customerId]");
    else if (lines.length === 0 || (unitsToScan && !inScanBox)) focus(work, "[data-scan]");
    else focus(work, "[name=days]:checked", "[name=dueBackAt]");
  }, [move]);
  return (classId?: string) => setMove({ classId });
}
