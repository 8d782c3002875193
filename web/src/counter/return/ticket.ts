// What the clerk has keyed for one contract's return, and the API input that it comes to.
import type { RateChoice, ReturnContractFragment, ReturnInput, ReturnLineFragment } from "../../generated/api";
import { isZero, optional, optionalInt, parseDecimal } from "../../ui/format";
import { type Count, countInput, noCount } from "../count";
import { type Fee, feeInput } from "../fees";

export interface LineTicket {
  back: boolean;
  counts: Record<string, Count>;
  fuel: string;
  fuelPrice: string;
  needsRepair: boolean;
  /** For counted items: the pieces that are back, those that never will be, and the price of one of those. */
  returned: string;
  lost: string;
  replacementPrice: string;
  rate?: RateChoice & { name: string };
}

export interface Ticket {
  /** The line that was scanned last, or nothing when the whole contract was chosen. */
  scanned?: string;
  inAt: string;
  lines: Record<string, LineTicket>;
  fees: Fee[];
  note: string;
  keepBase: boolean;
  /** Nothing puts it on the customer's account. */
  method: string;
  amount: string;
  reference: string;
  /** The readings whose warnings the clerk has confirmed. Any change to one asks again. */
  confirmed: string[];
  /** A posting that has had no answer. Only this very input may be sent until it gets one. */
  sent?: Posting;
}

export interface Posting {
  action: "return" | "terminate" | "end-lines";
  input: ReturnInput;
}

export const ticketName = (contractId: string) => `return:${contractId}`;

export const newTicket: Ticket = {
  inAt: "",
  lines: {},
  fees: [],
  note: "",
  keepBase: false,
  method: "",
  amount: "",
  reference: "",
  confirmed: [],
};

const newLine: LineTicket = {
  back: false,
  counts: {},
  fuel: "",
  fuelPrice: "",
  needsRepair: false,
  returned: "",
  lost: "",
  replacementPrice: "",
};

export const lineTicket = (ticket: Ticket, lineId: string) => ({ ...newLine, ...ticket.lines[lineId] });

export const linesOut = (contract: ReturnContractFragment) => contract.lines.filter((line) => line.out);

export const linesBack = (contract: ReturnContractFragment, ticket: Ticket) =>
  linesOut(contract).filter((line) => lineTicket(ticket, line.id).back);

/** The unit's meters. The billed ones come first and need a meter in; the rest may be read for LTD and service. */
export function dialsOf(line: ReturnLineFragment) {
  const dials = (line.equipment?.meters ?? []).map((meter) => {
    const billing = line.meters.find((own) => own.meter?.id === meter.id && !own.endsAt);
    return { ...meter, billed: !!billing, meterOut: billing?.meterOut };
  });
  return [...dials.filter(({ billed }) => billed), ...dials.filter(({ billed }) => !billed)];
}

export type ReturnDial = ReturnType<typeof dialsOf>[number];

/** Marks the scanned line as coming back, or every line. Lines marked before stay so only with alongside. */
export function scan(ticket: Ticket, contract: ReturnContractFragment, scanned: string, alongside: boolean): Ticket {
  if (ticket.sent || ticket.scanned === scanned) return ticket;
  const lines = linesOut(contract).map(({ id }) => {
    const line = lineTicket(ticket, id);
    return [id, { ...line, back: !scanned || id === scanned || (alongside && line.back) }] as const;
  });
  return { ...ticket, scanned, lines: Object.fromEntries(lines) };
}

/** The counts typed so far on a line, in the order in which the input lists them. */
export const typedCounts = (line: ReturnLineFragment, typed: LineTicket) =>
  dialsOf(line)
    .map((meter) => ({ meter, count: typed.counts[meter.id] ?? noCount }))
    .filter(({ count }) => count.value);

/** The input to preview, or null while no line is marked or a figure is half typed. */
export function previewInput(contract: ReturnContractFragment, ticket: Ticket): ReturnInput | null {
  const figures: string[] = [];
  const counts: string[] = [];
  const lines = linesBack(contract, ticket).map((line) => {
    const typed = lineTicket(ticket, line.id);
    if (line.counted) {
      counts.push(typed.returned, typed.lost);
      figures.push(typed.replacementPrice || "0");
      const replacementPrice = isZero(typed.lost) ? undefined : optional(typed.replacementPrice);
      return {
        lineId: line.id,
        returned: optionalInt(typed.returned),
        lost: optionalInt(typed.lost),
        replacementPrice,
      };
    }
    const readings = typedCounts(line, typed).map(({ meter, count }) => {
      figures.push(count.value, count.credit || "0");
      if (count.reason === "NEW_METER") figures.push(count.meterOutEnd, count.meterInStart || "0");
      return countInput(meter.id, count);
    });
    figures.push(typed.fuel || "0", typed.fuelPrice || "0");
    return {
      lineId: line.id,
      readings,
      fuel: optional(typed.fuel),
      fuelPrice: typed.fuel ? optional(typed.fuelPrice) : undefined,
      applyRate: typed.rate && { unit: typed.rate.unit, count: typed.rate.count },
      needsRepair: typed.needsRepair,
    };
  });
  const fees = ticket.fees.filter((fee) => fee.description.trim() && fee.price);
  figures.push(...fees.flatMap((fee) => [fee.price, fee.quantity || "1"]));
  if (lines.length === 0 || figures.some((figure) => parseDecimal(figure) === null)) return null;
  if (!counts.every((count) => /^\d{0,9}$/.test(count))) return null;
  return {
    contractId: contract.id,
    inAt: optional(ticket.inAt),
    lines,
    fees: fees.map(feeInput),
    keepBase: ticket.keepBase,
  };
}

export function actionFor(contract: ReturnContractFragment, ticket: Ticket): Posting["action"] {
  if (contract.kind === "RENTAL") return "return";
  return linesBack(contract, ticket).length === linesOut(contract).length ? "terminate" : "end-lines";
}
