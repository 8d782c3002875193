import { request } from "../../api/client";
import { CheckOutSearch, type CheckOutReservationFragment, type CheckOutSearchQuery } from "../../generated/api";
import { type Choice, Picker } from "../../ui/Picker";
import { dateTime, money, words } from "../../ui/format";
import { Notice } from "../../ui/states";
import { lineNames } from "../contract/names";
import type { Adding } from "./useAdding";

type Match = Choice & { add: (adding: Adding) => void };

const mostClasses = 5;

function matchesIn(found: CheckOutSearchQuery, text: string): Match[] {
  const { equipment, contract, saleItem } = found;
  const wanted = text.toLowerCase();
  const units = [equipment, ...found.equipmentList.nodes].filter((unit) => !!unit);
  const classes = found.productClasses.nodes.filter(({ code, name }) =>
    `${code} ${name}`.toLowerCase().includes(wanted),
  );
  const items = [saleItem, ...found.saleItems.nodes].filter((item) => !!item);
  const matches: Match[] = [
    ...units.map((unit) => ({
      id: `unit ${unit.id}`,
      label: unit.unitNumber,
      detail:
        unit.status === "AVAILABLE" ? unit.description : `${unit.description} · ${words(unit.status).toLowerCase()}`,
      exact: unit.id === equipment?.id,
      add: (adding: Adding) => adding.unit(unit.id),
    })),
    ...classes.slice(0, mostClasses).map(({ id, code, name, counted }) => ({
      id: `class ${id}`,
      label: name,
      detail: counted ? "By the piece" : "Any of this class",
      exact: [code.toLowerCase(), name.toLowerCase()].includes(wanted),
      add: (adding: Adding) => adding.productClass(id),
    })),
    ...items.map((item) => ({
      id: `item ${item.id}`,
      label: item.name,
      detail: `${money(item.price)} each`,
      exact: item.id === saleItem?.id || item.name.toLowerCase() === wanted,
      add: (adding: Adding) => adding.item(item),
    })),
  ];
  if (contract?.status === "DRAFT" && contract.kind === "RENTAL") {
    const add = (adding: Adding) => adding.reservation(contract.id);
    matches.push({ id: "contract", label: contract.number, detail: contract.customer.name, exact: true, add });
  }
  return matches.filter((match, i) => matches.findIndex(({ id }) => id === match.id) === i);
}

const search = async (text: string) => matchesIn(await request(CheckOutSearch, { text }), text);

/** The one box for all that can go out: a unit, a class, counted items, goods, or a whole reservation by its number. */
export function AddLine({ adding }: { adding: Adding }) {
  const { scanned, failure } = adding;
  return (
    <>
      <Picker
        scans
        label="Unit"
        placeholder="Scan or type a unit, a class, goods or a reservation"
        name="unit"
        value={null}
        search={search}
        onChange={(match) => match?.add(adding)}
      />
      {failure && <Notice tone="bad">{failure}</Notice>}
      {scanned && !scanned.added && (
        <Notice
          tone="warn"
          action={
            <button type="button" class="button small" onClick={() => adding.anyway(scanned.unit)}>
              Add it for later
            </button>
          }
        >
          {scanned.unit.unitNumber} is {words(scanned.unit.status).toLowerCase()}.{" "}
          <a href={`/equipment/${scanned.unit.id}`}>Open the unit</a>
        </Notice>
      )}
    </>
  );
}

/** A reservation that this check-out may be for. */
export function Offer({ reservation, adding }: { reservation: CheckOutReservationFragment; adding: Adding }) {
  const { id, number, customer, lines, plannedOutAt } = reservation;
  const takeUp = (
    <button type="button" class="button small" onClick={() => adding.reservation(id)}>
      Check out {number}
    </button>
  );
  return (
    <Notice action={takeUp}>
      {customer.name} has reserved {lineNames(lines)} from {dateTime(plannedOutAt)}.
    </Notice>
  );
}
