// The API's inputs that a ticket comes to.
import { now } from "../../api/client";
import type {
  CheckOutEstimateInput,
  CheckOutWarningsInput,
  ContractLineInput,
  RentTermsInput,
  WholeRentFragment,
} from "../../generated/api";
import { daysAfter, optional, parseDecimal } from "../../ui/format";
import { priceInput, priceOf } from "../../ui/price";
import { metersOutInput } from "../draft/metersOut";
import { detailsInput, termsInput } from "../draft/terms";
import { feeInput, isPriced } from "../fees";
import { type Line, type Ticket, dialsOf, unitsLacking } from "./ticket";

const nowOf = (ticket: Ticket) => ticket.sentAt ?? now();

/** A time out that is still ahead makes the ticket a reservation. */
export const isForLater = (ticket: Ticket) => !!ticket.outAt && Date.parse(ticket.outAt) > nowOf(ticket);

export const afterOut = (ticket: Ticket, days: number) => daysAfter(ticket.outAt || nowOf(ticket), days);

/** Empty for an open-ended hire. */
export const dueBackOf = (ticket: Ticket) => (ticket.days ? afterOut(ticket, ticket.days) : ticket.terms.dueBackAt);

const rentInput = ({ rates, meters, ...rest }: WholeRentFragment): RentTermsInput => ({
  ...rest,
  rates: rates.map(({ unit, count, price, allowances }) => ({ unit, count, price, allowances })),
  meters: meters.map(({ kind, price }) => ({ kind, price: priceInput(priceOf(price)) })),
});

const pricesInput = (line: Line) => ({
  discountPercent: optional(line.discountPercent),
  rent: line.rent && rentInput(line.rent),
});

export const lineInput = (line: Line): ContractLineInput => ({
  ...(line.unit ? { equipmentId: line.unit.id } : { productClassId: line.productClass?.id, quantity: line.quantity }),
  ...pricesInput(line),
});

/** All of a draft but its customer and its lines. */
export const restInput = (ticket: Ticket) => ({
  details: {
    ...detailsInput("RENTAL", { ...ticket.terms, dueBackAt: dueBackOf(ticket) }),
    // A reservation that is going out keeps the time that it was promised for.
    plannedOutAt: ticket.draft?.reserved && !isForLater(ticket) ? undefined : optional(ticket.outAt),
  },
  terms: termsInput("RENTAL", ticket.terms),
  fees: ticket.fees.filter(isPriced).map(feeInput),
});

/** The units that were scanned for the stored draft's class lines. */
export const unitsInput = ({ lines, draft }: Ticket) =>
  lines.flatMap(({ key, assigned }) => {
    const lineId = draft?.lines.find((stored) => stored.key === key)?.id;
    return assigned.map((unit) => ({ lineId, equipmentId: unit.id }));
  });

/** The lines as they will go out, with each scanned unit on one of its own. index is that of the ticket's line. */
export const linesGoingOut = (ticket: Ticket) =>
  ticket.lines.flatMap((line, index) => {
    if (line.assigned.length === 0) return [{ index, input: lineInput(line) }];
    const inputs: ContractLineInput[] = line.assigned.map(({ id }) => ({ equipmentId: id, ...pricesInput(line) }));
    if (unitsLacking(line) > 0) inputs.push(lineInput({ ...line, quantity: String(unitsLacking(line)) }));
    return inputs.map((input) => ({ index, input }));
  });

function isHalfTyped({ lines, metersOut, terms, deposit }: Ticket) {
  const needed = lines.flatMap(({ quantity, rent }) => [
    quantity,
    ...(rent?.rates.map(({ price }) => price) ?? []),
    ...(rent?.meters.map(({ price }) => price.perUnit ?? "0") ?? []),
  ]);
  const others = [
    ...lines.map(({ discountPercent }) => discountPercent),
    ...Object.values(metersOut),
    terms.damageWaiverPercent,
    terms.graceMinutes,
    terms.paymentTermsDays,
    deposit.amount,
  ];
  return [...needed, ...others.filter(Boolean)].some((figure) => parseDecimal(figure) === null);
}

/** Null while there is no line, or a figure is half typed. An open-ended hire is priced for its first day. */
export function estimateInput(ticket: Ticket): CheckOutEstimateInput | null {
  if (ticket.lines.length === 0 || isHalfTyped(ticket)) return null;
  return {
    ...restInput(ticket),
    customerId: ticket.customer?.id,
    lines: linesGoingOut(ticket).map(({ input }) => input),
    outAt: optional(ticket.outAt),
    dueBackAt: dueBackOf(ticket) || afterOut(ticket, 1),
    deposit: optional(ticket.deposit.amount),
    metersOut: isForLater(ticket) ? [] : metersOutInput(dialsOf(ticket), ticket.metersOut),
  };
}

export function warningsInput(ticket: Ticket): CheckOutWarningsInput | null {
  if (!ticket.customer || isHalfTyped(ticket)) return null;
  const common = {
    outAt: optional(ticket.outAt),
    dueBackAt: optional(dueBackOf(ticket)),
    deposit: optional(ticket.deposit.amount),
    reserving: isForLater(ticket),
  };
  // Asked about as a new contract, a reservation would be found to be in its own way.
  if (ticket.draft?.reserved) return { ...common, contractId: ticket.draft.id, units: unitsInput(ticket) };
  const lines = linesGoingOut(ticket).map(({ input }) => input);
  return { ...common, contract: { ...restInput(ticket), customerId: ticket.customer.id, lines } };
}
