// What the clerk has keyed for one check-out. It outlives a visit to another page and a reload.
import type {
  CheckOutClassFragment,
  CheckOutDraftQuery,
  CheckOutUnitFragment,
  ContractDetailsInput,
  ContractLineInput,
  ContractTermsInput,
  FeeInput,
  WholeRentFragment,
} from "../../generated/api";
import type { Choice } from "../../ui/Picker";
import { noDeposit } from "../draft/deposit";
import { type MetersOut, lastReadings } from "../draft/metersOut";
import { type Terms, newTerms, termsOf } from "../draft/terms";
import type { Fee } from "../fees";

/** One unit, some machines of a class, or some counted items. */
export interface Line {
  /** Tells the line from the others, also before it is stored. */
  key: string;
  /** Null for a unit that has no class, and so no rates. */
  productClass: CheckOutClassFragment | null;
  /** The one unit that it is for. */
  unit?: CheckOutUnitFragment;
  /** How many of the class, where it names no unit. */
  quantity: string;
  /** The units that were scanned for a class of machines. */
  assigned: CheckOutUnitFragment[];
  /** Empty takes the customer's. */
  discountPercent: string;
  /** Its own rates, in place of the class's. */
  rent?: WholeRentFragment;
}

/** The contract that holds the ticket, once anything has stored it. */
export interface Draft {
  id: string;
  number: string;
  customerId: string;
  reserved: boolean;
  /** The clerk asked for it. Otherwise it is only what a refused check-out left, and is cancelled with the ticket. */
  wanted: boolean;
  lines: StoredLine[];
  /** The input that its details, terms and fees were stored from. */
  rest: { details: ContractDetailsInput; terms: ContractTermsInput; fees: FeeInput[] };
}

/** A draft's line: the key of the ticket's line, its id, and the input that it was stored from. */
export interface StoredLine {
  key: string;
  id: string;
  input: ContractLineInput;
}

export interface Ticket {
  customer: Choice | null;
  lines: Line[];
  fees: Fee[];
  metersOut: MetersOut;
  /** Empty means now. */
  outAt: string;
  /** The length of the hire in days, so that the time due back follows the time out. 0 leaves it to terms.dueBackAt. */
  days: number;
  terms: Terms;
  deposit: typeof noDeposit;
  /** The warnings that the clerk has ticked, by their wording. */
  confirmed: string[];
  draft?: Draft;
  /** What "now" was when it was last sent. Sending it again with no change then repeats the very same input. */
  sentAt?: number;
}

export const newTicket = (): Ticket => ({
  customer: null,
  lines: [],
  fees: [],
  metersOut: lastReadings,
  outAt: "",
  days: 0,
  terms: newTerms("RENTAL"),
  deposit: noDeposit,
  confirmed: [],
});

const newLine = (key: string, productClass: Line["productClass"]): Line => ({
  key,
  productClass,
  quantity: "1",
  assigned: [],
  discountPercent: "",
});

export const unitsOf = (line: Line) => (line.unit ? [line.unit] : line.assigned);

export const dialsOf = (ticket: Ticket) => ticket.lines.flatMap(unitsOf).flatMap((unit) => unit.meters);

/** How many machines of its class a line still waits for. */
export const unitsLacking = (line: Line) =>
  line.unit || line.productClass?.counted ? 0 : Math.max(Number(line.quantity) - line.assigned.length, 0);

/** Gives the unit to a line that waits for one of its class, or else a line of its own. */
export function withUnit(ticket: Ticket, unit: CheckOutUnitFragment, productClass: Line["productClass"]): Ticket {
  const { lines } = ticket;
  if (lines.flatMap(unitsOf).some(({ id }) => id === unit.id)) return ticket;
  const at = lines.findIndex((line) => unitsLacking(line) > 0 && line.productClass?.id === productClass?.id);
  const waiting = lines[at];
  if (waiting) return { ...ticket, lines: lines.with(at, { ...waiting, assigned: [...waiting.assigned, unit] }) };
  return { ...ticket, lines: [...lines, { ...newLine(`unit ${unit.id}`, productClass), unit }] };
}

export function withClass(ticket: Ticket, productClass: CheckOutClassFragment): Ticket {
  if (ticket.lines.some((line) => !line.unit && line.productClass?.id === productClass.id)) return ticket;
  return { ...ticket, lines: [...ticket.lines, newLine(`class ${productClass.id}`, productClass)] };
}

export type StoredDraft = NonNullable<CheckOutDraftQuery["contract"]>;

/** The ticket that a stored draft or reservation comes to. Its lines' keys are their ids. */
export function ticketOf(contract: StoredDraft): Ticket {
  const lines = contract.lines.map(({ id, equipment, productClass, quantity, discountPercent, rent }) => {
    const own = rent && JSON.stringify(rent) !== JSON.stringify(productClass?.terms);
    const unit = equipment ?? undefined;
    return { ...newLine(id, productClass), unit, quantity, discountPercent, rent: own ? rent : undefined };
  });
  return {
    ...newTicket(),
    customer: { id: contract.customer.id, label: contract.customer.name },
    lines,
    fees: contract.plannedFees.map(({ saleItem, ...fee }) => ({ ...fee, saleItemId: saleItem?.id })),
    outAt: contract.plannedOutAt ?? "",
    terms: termsOf(contract),
  };
}
