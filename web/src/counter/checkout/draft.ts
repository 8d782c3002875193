// Keeps the stored draft in step with the ticket. Each step is remembered, so a refused one is simply tried again.
import { mutate } from "../../api/mutate";
import {
  CheckOutAddLine,
  CheckOutCreate,
  ContractCancel,
  ContractRemoveLine,
  ContractUpdate,
} from "../../generated/api";
import { afterOut, lineInput, restInput } from "./inputs";
import { type Draft, type Line, type StoredDraft, type Ticket, ticketOf } from "./ticket";

const asStored = (line: Line, id: string) => ({ key: line.key, id, input: JSON.stringify(lineInput(line)) });

/** A ticket that goes on with a stored draft or reservation, at its planned time or else now. */
export function takeUp(contract: StoredDraft, goesNow: boolean): Ticket {
  const ticket = ticketOf(goesNow ? { ...contract, plannedOutAt: null } : contract);
  const { id, number, reserved, customer } = contract;
  const lines = ticket.lines.map((line) => asStored(line, line.key));
  const rest = JSON.stringify(restInput(ticket));
  return { ...ticket, draft: { id, number, reserved, customerId: customer.id, wanted: true, lines, rest } };
}

/** Cancels a draft that only a refused check-out made. */
export async function discard(draft: Draft | undefined) {
  if (draft && !draft.wanted) await mutate(ContractCancel, { id: draft.id });
}

type Remember = (draft: Draft | undefined) => void;

/** Runs a step that may need confirming, as when a reservation's new times take what is promised to someone else. */
export type Confirming = <T>(step: (confirm: boolean) => Promise<T>) => Promise<T>;

export async function saveDraft(ticket: Ticket, confirming: Confirming, remember: Remember): Promise<Draft> {
  const { draft } = ticket;
  if (draft && draft.customerId === ticket.customer!.id) {
    return saveLines(ticket, await saveRest(ticket, draft, confirming, remember), confirming, remember);
  }
  await discard(draft);
  remember(undefined);
  const made = await create(ticket);
  remember(made);
  return made;
}

async function create(ticket: Ticket): Promise<Draft> {
  const customerId = ticket.customer!.id;
  const rest = restInput(ticket);
  const input = { ...rest, customerId, lines: ticket.lines.map(lineInput) };
  const { id, number, lines: stored } = (await mutate(CheckOutCreate, { input })).contract!;
  const lines = ticket.lines.map((line, i) => asStored(line, stored[i]!.id));
  return { id, number, customerId, reserved: false, wanted: false, lines, rest: JSON.stringify(rest) };
}

async function saveRest(ticket: Ticket, draft: Draft, confirming: Confirming, remember: Remember) {
  const rest = restInput(ticket);
  const saved = { ...draft, rest: JSON.stringify(rest) };
  if (saved.rest === draft.rest) return draft;
  // Fees that stay as they were are not sent, since their prices may be ones that only the billing role can give.
  const before = JSON.parse(draft.rest) as typeof rest;
  const fees = JSON.stringify(before.fees) === JSON.stringify(rest.fees) ? undefined : rest.fees;
  // A reservation that is picked up early may be due back before the time at which it was to go out.
  const movedUp = draft.reserved && !ticket.outAt && { plannedOutAt: afterOut(ticket, 0) };
  const input = { contractId: draft.id, details: { ...rest.details, ...movedUp }, terms: rest.terms, fees };
  await confirming((confirm) => mutate(ContractUpdate, { input: { ...input, confirm } }));
  remember(saved);
  return saved;
}

/** A draft's line cannot be edited, so one that has changed is removed and added again. */
async function saveLines(ticket: Ticket, draft: Draft, confirming: Confirming, remember: Remember) {
  const holds = (stored: Draft["lines"][number], line: Line) =>
    stored.key === line.key && stored.input === JSON.stringify(lineInput(line));
  for (const stored of draft.lines) {
    if (ticket.lines.some((line) => holds(stored, line))) continue;
    await mutate(ContractRemoveLine, { id: stored.id });
    draft = { ...draft, lines: draft.lines.filter((other) => other !== stored) };
    remember(draft);
  }
  for (const line of ticket.lines) {
    if (draft.lines.some((stored) => holds(stored, line))) continue;
    const input = { contractId: draft.id, line: lineInput(line) };
    const added = await confirming((confirm) => mutate(CheckOutAddLine, { input: { ...input, confirm } }));
    draft = { ...draft, lines: [...draft.lines, asStored(line, added.line!.id)] };
    remember(draft);
  }
  return draft;
}
