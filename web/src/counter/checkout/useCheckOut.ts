import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Problem, type Refusal, asRefusal, invalid, now, request } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  CheckOutCautions,
  type CheckOutCautionsQuery,
  CheckOutFigures,
  CheckOutReserve,
  ContractOpen,
} from "../../generated/api";
import { navigate } from "../../shell/router";
import { faultsIn } from "../../ui/Form";
import { optional } from "../../ui/format";
import { roleLacking } from "../../ui/restated";
import { toast } from "../../ui/toast";
import { quotePdf } from "../agreement/links";
import { depositInput } from "../draft/deposit";
import { metersOutInput } from "../draft/metersOut";
import { keep, useKept } from "../useKept";
import { type Confirming, discard, linesDiffer, pricesLines, saveDraft } from "./draft";
import { dueBackOf, estimateInput, isForLater, linesGoingOut, unitsInput, warningsInput } from "./inputs";
import { type Draft, type Ticket, dialsOf, newTicket, unitsLacking } from "./ticket";

export type Action = "check out" | "reserve" | "draft" | "quote";

export type CheckOutWork = ReturnType<typeof useCheckOut>;

const ticketName = "check-out";
const debounce = 120;
const minute = 60_000;

/** A check-out from the first keystroke to its contract: the ticket, its estimate, and what stands in the way. */
export function useCheckOut() {
  const form = useRef<HTMLFormElement>(null);
  const [ticket, update] = useKept<Ticket>(ticketName, (kept) => kept ?? newTicket());
  const [asked, setAsked] = useState<Action>();
  const [sending, setSending] = useState<Action>();
  const [refused, setRefused] = useState<Problem[]>([]);
  const [stops, setStops] = useState(0);

  const input = estimateInput(ticket);
  // "Now" moves on, so a screen left open is priced again.
  const figures = useQuery(CheckOutFigures, input && { input }, { debounce, poll: minute });
  const answer = figures.error ? undefined : figures.data?.checkOutEstimate;
  const estimate = answer?.estimate ?? undefined;
  const cautionsInput = warningsInput(ticket);
  const cautions = useQuery(CheckOutCautions, cautionsInput && { input: cautionsInput }, { debounce });
  const warnings = warningsThatHold(cautions.data, ticket);
  const loading = figures.loading || cautions.loading;

  // Prices that a stored draft already has were given by someone who was allowed to.
  const beyondLimit = pricesLines(ticket) ? roleLacking(estimate) : undefined;
  const doubts = [
    ...(estimate?.warnings ?? []),
    ...warnings.filter(({ needsConfirmation }) => needsConfirmation),
    ...refused.filter(({ code }) => code === "NEEDS_CONFIRMATION"),
  ].map(({ message }) => message);

  function change(edit: (old: Ticket) => Ticket) {
    update((old) => ({ ...edit(old), sentAt: undefined }));
    setRefused([]);
    setAsked(undefined);
  }

  function stop(problems: Problem[]) {
    setRefused(problems);
    setStops((n) => n + 1);
  }

  useLayoutEffect(() => {
    if (stops === 0) return;
    const first = form.current?.querySelector<HTMLElement>('[aria-invalid="true"], [data-settle]');
    first?.closest("details")?.setAttribute("open", "");
    first?.focus();
  }, [stops]);

  /** Whether the clerk has ticked all that a refusal asks about. */
  async function isConfirmed({ problems, message }: Refusal) {
    if (ticket.confirmed.includes(message)) return true;
    if (!cautionsInput || isEditedReservation(ticket) || problems.some(({ field }) => field !== "confirm"))
      return false;
    // The refusal words the warnings as one text, and another may have arisen since they were shown.
    const latest = warningsThatHold(await request(CheckOutCautions, { input: cautionsInput }), ticket);
    const toConfirm = latest.filter(({ needsConfirmation }) => needsConfirmation);
    return toConfirm.length > 0 && toConfirm.every((warning) => ticket.confirmed.includes(warning.message));
  }

  // The server takes one confirm for all its doubts. It is first asked without, so that none is accepted unseen.
  const confirming: Confirming = async (step) => {
    try {
      return await step(false);
    } catch (error) {
      const refusal = asRefusal(error);
      if (refusal.has("NEEDS_CONFIRMATION") && (await isConfirmed(refusal))) return step(true);
      throw refusal;
    }
  };

  async function send(action: Action) {
    const sent = { ...ticket, sentAt: ticket.sentAt ?? now() };
    const remember = (draft: Draft | undefined) => update((old) => ({ ...old, draft }));
    update((old) => ({ ...old, sentAt: sent.sentAt }));
    const draft = await saveDraft(sent, confirming, remember);
    if (action === "quote") {
      update((old) => ({ ...old, draft: { ...draft, wanted: true }, sentAt: undefined }));
      window.open(quotePdf(draft.id));
      return;
    }
    if (action === "reserve") await confirming((confirm) => reserve(sent, draft, confirm));
    if (action === "check out") await confirming((confirm) => open(sent, draft, confirm));
    keep(ticketName, undefined);
    navigate(`/contracts/${draft.id}?paper=1`);
    const outcome = { "check out": "checked out", reserve: "reserved", draft: "saved as a draft" }[action];
    toast(`${draft.number} is ${outcome}.`);
  }

  function failed(error: unknown) {
    const refusal = asRefusal(error);
    if (!refusal.unanswered) update((old) => ({ ...old, sentAt: undefined }));
    stop(refusal.problems);
  }

  /** Acts once the estimate and the warnings for what is typed have come. */
  function ask(action: Action) {
    if (sending) return;
    const faults = [...faultsIn(form.current!), ...(obstacleTo(action, ticket)?.problems ?? [])];
    if (faults.length > 0) return stop(faults);
    if (figures.error) figures.reload();
    setAsked(action);
  }

  useEffect(() => {
    if (!asked || loading) return;
    setAsked(undefined);
    const commits = asked === "check out" || asked === "reserve";
    const unsettled =
      !estimate || !!beyondLimit || (commits && doubts.some((doubt) => !ticket.confirmed.includes(doubt)));
    // What got no answer may have happened, and would then stand in its own way. It is sent again as it was.
    if (unsettled && !ticket.sentAt) return stop(refused);
    setSending(asked);
    void send(asked)
      .catch(failed)
      .finally(() => setSending(undefined));
  }, [asked, loading]);

  function clear() {
    discard(ticket.draft).catch((error) => toast(asRefusal(error).message));
    change(newTicket);
  }

  const estimateProblems = figures.loading ? [] : (answer?.userErrors ?? []).map((each) => onTicketLine(each, ticket));
  return {
    form,
    ticket,
    change,
    set: (part: Partial<Ticket>) => change((old) => ({ ...old, ...part })),
    ask,
    clear,
    /** The action that is under way. */
    busy: sending ?? asked,
    locked: !!sending,
    /** While loading, it is the one for what was typed before. */
    estimate,
    loading: figures.loading,
    failure: figures.error,
    beyondLimit,
    problems: [...refused.filter(({ code }) => code !== "NEEDS_CONFIRMATION"), ...estimateProblems],
    /** What must be ticked before anything goes out or is promised. */
    doubts: [...new Set(doubts)],
    /** What the clerk should know, but need not confirm. */
    remarks: warnings.filter(({ needsConfirmation }) => !needsConfirmation).map(({ message }) => message),
    needsBillingRole: warnings.some(({ needsBillingRole }) => needsBillingRole),
    tick(doubt: string, ticked: boolean) {
      const others = ticket.confirmed.filter((other) => other !== doubt);
      update((old) => ({ ...old, confirmed: ticked ? [...others, doubt] : others }));
    },
  };
}

const isEditedReservation = (ticket: Ticket) => !!ticket.draft?.reserved && linesDiffer(ticket);

/** A reservation is asked about as it is stored. What is said of lines that have changed since must wait for saving. */
function warningsThatHold(answer: CheckOutCautionsQuery | undefined, ticket: Ticket) {
  const warnings = answer?.checkOutWarnings.warnings ?? [];
  if (!isEditedReservation(ticket)) return warnings;
  return warnings.filter(({ code }) => code === "CREDIT_HOLD" || code === "PAST_DUE");
}

/** The estimate has a line for each scanned unit, so its problems may count the lines otherwise than the ticket does. */
function onTicketLine(problem: Problem, ticket: Ticket): Problem {
  const lines = linesGoingOut(ticket);
  const renumbered = (_: string, at: string) => `lines.${lines[Number(at)]?.index}`;
  return { ...problem, field: problem.field?.replace(/^lines\.(\d+)/, renumbered) };
}

function obstacleTo(action: Action, ticket: Ticket) {
  if (ticket.lines.length === 0) return invalid("unit", "Add the unit that goes out.");
  if (action === "reserve" && !dueBackOf(ticket)) return invalid("dueBackAt", "A reservation needs a time due back.");
  if (action === "quote" && !dueBackOf(ticket)) return invalid("dueBackAt", "A quote needs a time due back.");
  if (action === "draft" && !isForLater(ticket) && depositInput(ticket.deposit)) {
    return invalid("deposit.amount", "A draft takes no deposit. Take it at check-out.");
  }
  const waiting = ticket.lines.find((line) => unitsLacking(line) > 0);
  if (action === "check out" && waiting) {
    return invalid(
      "unit",
      `Scan the ${waiting.productClass?.name} that goes out, or give a later time out to reserve.`,
    );
  }
}

function reserve(ticket: Ticket, draft: Draft, confirm: boolean) {
  const times = { outAt: ticket.outAt, dueBackAt: dueBackOf(ticket) };
  return mutate(CheckOutReserve, { input: { contractId: draft.id, ...times, confirm } });
}

function open(ticket: Ticket, draft: Draft, confirm: boolean) {
  const input = {
    contractId: draft.id,
    outAt: optional(ticket.outAt),
    units: unitsInput({ ...ticket, draft }),
    metersOut: metersOutInput(dialsOf(ticket), ticket.metersOut),
    deposit: depositInput(ticket.deposit),
    confirm,
  };
  return mutate(ContractOpen, { input });
}
