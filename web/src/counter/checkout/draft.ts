// Keeps the stored draft in step with the ticket. Each step is remembered, so a refused one is simply tried again.
import { request } from "../../api/client";
import { mutate } from "../../api/mutate";
import {
  CheckOutAddLine,
  CheckOutCreate,
  CheckOutDefaults,
  CheckOutReserve,
  ContractCancel,
  ContractRemoveLine,
  ContractUpdate,
} from "../../generated/api";
import { afterOut, dueBackOf, isForLater, lineInput, restInput } from "./inputs";
import { type Draft, type Line, type StoredDraft, type StoredLine, type Ticket, ticketOf } from "./ticket";

/** Runs a step that may need confirming, as when a reservation's new times take what is promised to someone else. */
export type Confirming = <T>(step: (confirm: boolean) => Promise<T>) => Promise<T>;

const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

const asStored = (line: Line, id: string): StoredLine => ({ key: line.key, id, input: lineInput(line) });

const holds = (stored: StoredLine, line: Line) => stored.key === line.key && same(stored.input, lineInput(line));

/** Whether the ticket's lines are other than those of its stored draft. */
export function linesDiffer({ lines, draft }: Ticket) {
  if (lines.length !== draft?.lines.length) return true;
  return !lines.every((line) => draft.lines.some((stored) => holds(stored, line)));
}

/** Whether storing the ticket gives a line prices, which the counter's limit then holds for. */
export function pricesLines({ lines, draft }: Ticket) {
  const keepsItsPrices = (stored: StoredLine, line: Line) =>
    holds(stored, draft?.reserved ? { ...line, quantity: stored.input.quantity ?? "1" } : line);
  return !lines.every((line) => draft?.lines.some((stored) => keepsItsPrices(stored, line)));
}

/** A ticket that goes on with a stored draft or reservation, at its planned time or else now. */
export function takeUp(contract: StoredDraft, goesNow: boolean): Ticket {
  const ticket = ticketOf(goesNow ? { ...contract, plannedOutAt: null } : contract);
  const { id, number, reserved, customer } = contract;
  const lines = ticket.lines.map((line) => asStored(line, line.key));
  const draft = { id, number, reserved, customerId: customer.id, wanted: true, lines, rest: restInput(ticket) };
  return { ...ticket, draft };
}

/** Cancels a draft that only a refused check-out made. */
export async function discard(draft: Draft | undefined) {
  if (draft && !draft.wanted) await mutate(ContractCancel, { id: draft.id });
}

export async function saveDraft(ticket: Ticket, confirming: Confirming, remember: (draft?: Draft) => void) {
  let draft = ticket.draft;
  if (!draft || draft.customerId !== ticket.customer!.id) {
    await discard(draft);
    remember(undefined);
    draft = await create(ticket);
    remember(draft);
    return draft;
  }
  const steps = [
    ...draft.lines.filter(({ key }) => !ticket.lines.some((line) => line.key === key)).map(removing),
    (old: Draft) => movePromise(ticket, old, confirming),
    (old: Draft) => saveRest(ticket, old),
    ...ticket.lines.flatMap((line) => savingLine(line, confirming)),
  ];
  for (const step of steps) {
    draft = await step(draft);
    remember(draft);
  }
  return draft;
}

type Step = (draft: Draft) => Promise<Draft>;

async function create(ticket: Ticket): Promise<Draft> {
  const customerId = ticket.customer!.id;
  const rest = restInput(ticket);
  const input = { ...rest, customerId, lines: ticket.lines.map(lineInput) };
  const { id, number, lines: stored } = (await mutate(CheckOutCreate, { input })).contract!;
  const lines = ticket.lines.map((line, i) => asStored(line, stored[i]!.id));
  return { id, number, customerId, reserved: false, wanted: false, lines, rest };
}

const removing =
  ({ id }: StoredLine): Step =>
  async (draft) => {
    await mutate(ContractRemoveLine, { id });
    return { ...draft, lines: draft.lines.filter((other) => other.id !== id) };
  };

/** Changes a reservation's times and quantities in one action, so that a refusal leaves what it holds as it was. */
async function movePromise(ticket: Ticket, draft: Draft, confirming: Confirming): Promise<Draft> {
  const lines = draft.lines.map((stored) => {
    const { quantity } = lineInput(ticket.lines.find(({ key }) => key === stored.key)!);
    return quantity ? { ...stored, input: { ...stored.input, quantity } } : stored;
  });
  const { plannedOutAt, dueBackAt = "" } = draft.rest.details;
  const later = isForLater(ticket);
  const keepsItsTimes = (!later || plannedOutAt === ticket.outAt) && dueBackAt === dueBackOf(ticket);
  if (!draft.reserved || (keepsItsTimes && same(lines, draft.lines))) return draft;
  const input = {
    contractId: draft.id,
    outAt: later ? ticket.outAt : afterOut({ ...ticket, outAt: "" }, 0),
    dueBackAt: dueBackOf(ticket) || undefined,
    quantities: lines.flatMap(({ id, input: { quantity } }) => (quantity ? [{ lineId: id, quantity }] : [])),
  };
  await confirming((confirm) => mutate(CheckOutReserve, { input: { ...input, confirm } }));
  return { ...draft, lines };
}

async function saveRest(ticket: Ticket, draft: Draft): Promise<Draft> {
  const rest = restInput(ticket);
  if (same(rest, draft.rest)) return draft;
  // Fees that stay as they were are not sent, since their prices may be ones that only the billing role can give.
  const fees = same(rest.fees, draft.rest.fees) ? undefined : rest.fees;
  const { details, terms } = await withDefaults(ticket, draft);
  // All that could need confirming is a reservation's times, and movePromise has had those accepted.
  await mutate(ContractUpdate, { input: { details, terms, fees, contractId: draft.id, confirm: true } });
  return { ...draft, rest };
}

/** An update keeps what it is not given, so a field that the clerk has emptied must be sent its default. */
async function withDefaults(ticket: Ticket, draft: Draft) {
  const { details, terms } = restInput(ticket);
  const { customer, company } = await request(CheckOutDefaults, { customerId: draft.customerId });
  const noLongerPlanned = !draft.reserved && !!draft.rest.details.plannedOutAt && !ticket.outAt;
  return {
    details: {
      ...details,
      plannedOutAt: noLongerPlanned ? afterOut(ticket, 0) : details.plannedOutAt,
      taxCode: details.taxCode ?? customer?.taxCode ?? company.defaultTaxCode ?? "",
      paymentTermsDays: details.paymentTermsDays ?? customer?.paymentTermsDays ?? company.paymentTermsDays,
    },
    terms: {
      ...terms,
      damageWaiverPercent: terms.damageWaiverPercent ?? customer?.damageWaiverPercent,
      graceMinutes: terms.graceMinutes ?? company.graceMinutes,
      daysPerWeek: terms.daysPerWeek ?? company.daysPerWeek,
    },
  };
}

/** A draft's line cannot be edited, so one that has changed is removed and added again. */
function savingLine(line: Line, confirming: Confirming): Step[] {
  let replaces = false;
  const removeIfChanged: Step = async (draft) => {
    const changed = draft.lines.find((stored) => stored.key === line.key && !holds(stored, line));
    replaces = !!changed;
    return changed ? removing(changed)(draft) : draft;
  };
  const addIfMissing: Step = async (draft) => {
    if (draft.lines.some(({ key }) => key === line.key)) return draft;
    const input = { contractId: draft.id, line: lineInput(line) };
    const add = (confirm: boolean) => mutate(CheckOutAddLine, { input: { ...input, confirm } });
    // Other prices for what was already promised take nothing from anyone.
    const added = await (replaces ? add(true) : confirming(add));
    return { ...draft, lines: [...draft.lines, asStored(line, added.line!.id)] };
  };
  return [removeIfChanged, addIfMissing];
}
