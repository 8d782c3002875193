import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Problem, asRefusal, events } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type ReturnContractFragment,
  ReturnEndLines,
  ReturnFigures,
  type ReturnFiguresFragment,
  ReturnPost,
  type ReturnReceiptFragment,
  ReturnTerminate,
} from "../../generated/api";
import { faultsIn } from "../../ui/Form";
import { isZero, optional } from "../../ui/format";
import { roleLacking } from "../../ui/restated";
import { keep, useKept } from "../useKept";
import {
  type Posting,
  type Ticket,
  actionFor,
  lineTicket,
  linesBack,
  newTicket,
  previewInput,
  scan,
  ticketName,
  typedCounts,
} from "./ticket";

const operations = { return: ReturnPost, terminate: ReturnTerminate, "end-lines": ReturnEndLines };

/** A reading passes through lower ones as it is typed, so nothing is said of it before this pause. */
const pause = 900;

export type Return = ReturnType<typeof useReturn>;

/** A return from the first keystroke to its posting: the ticket, its preview, and what stands in the way. */
export function useReturn(
  contract: ReturnContractFragment,
  lineId: string,
  onPosted: (done: ReturnReceiptFragment) => void,
) {
  const form = useRef<HTMLFormElement>(null);
  const name = ticketName(contract.id);
  const [ticket, update] = useKept<Ticket>(name, (kept) => scan(kept ?? newTicket, contract, lineId, false));
  useLayoutEffect(() => update((old) => scan(old, contract, lineId, true)), [lineId]);

  const [stage, setStage] = useState<"keying" | "asked" | "posting">("keying");
  const [refused, setRefused] = useState<Problem[]>([]);
  const [typing, setTyping] = useState(false);
  const [stops, setStops] = useState(0);

  const input = ticket.sent ? null : previewInput(contract, ticket);
  const priced = useRef(false);
  // Rent grows with the clock, so a screen left open is priced again.
  const query = useQuery(ReturnFigures, input && { input }, {
    debounce: 80,
    poll: priced.current ? 60_000 : undefined,
  });
  const answer = query.loading || query.error ? undefined : query.data?.returnPreview;
  const preview = answer?.preview ?? undefined;
  const latest = useRef<ReturnFiguresFragment>();
  if (preview) latest.current = preview;
  // A reading passes through refused ones as it is typed. Once the typing stops, a refusal takes the old bill away.
  const unpriced = !preview && !query.loading && !ticket.sent;
  if (unpriced && !typing) latest.current = undefined;
  if (answer) priced.current = !!preview;

  const readings = linesBack(contract, ticket).flatMap((line, i) =>
    typedCounts(line, lineTicket(ticket, line.id)).map(({ meter, count }, j) => ({
      path: `lines.${i}.readings.${j}.`,
      mark: [meter.id, count.value, count.reason, count.meterOutEnd, count.meterInStart, ticket.inAt].join(),
    })),
  );
  const warnings =
    (preview ?? (query.loading && !typing ? latest.current : undefined))?.warnings
      .filter(({ code }) => code !== "NOT_READ")
      .map(({ field, message }) => {
        const reading = readings.find(({ path }) => `${field}.`.startsWith(path));
        const mark = reading?.mark ?? readings.map((each) => each.mark).join();
        return { path: reading?.path, message, mark, confirmed: ticket.confirmed.includes(mark) };
      }) ?? [];

  function set(change: Partial<Ticket>) {
    update((old) => ({ ...old, ...change }));
    setRefused([]);
    setStage("keying");
  }

  const keyed = JSON.stringify(readings);
  useLayoutEffect(() => {
    setTyping(true);
    const timer = setTimeout(() => setTyping(false), pause);
    return () => clearTimeout(timer);
  }, [keyed]);

  function stop(problems: Problem[] = []) {
    setRefused(problems);
    setStage("keying");
    setStops((n) => n + 1);
  }

  useLayoutEffect(() => {
    if (stops > 0) form.current?.querySelector<HTMLElement>('[data-settle], [aria-invalid="true"]')?.focus();
  }, [stops]);

  async function send(posting: Posting) {
    setStage("posting");
    update((old) => ({ ...old, sent: posting }));
    try {
      const payload = await mutate(operations[posting.action] as typeof ReturnPost, { input: posting.input });
      keep(name, undefined);
      onPosted(payload.return!);
    } catch (error) {
      const refusal = asRefusal(error);
      if (refusal.unanswered) return stop();
      update((old) => ({ ...old, sent: undefined }));
      // Someone else may have changed the contract, so everything on the screen is asked for again.
      events.dispatchEvent(new Event("written"));
      stop(refusal.problems);
    }
  }

  /** Posts once the figures for what is typed have come, and only if nothing is left to settle. */
  function post() {
    if (stage !== "keying") return;
    if (ticket.sent) return void send(ticket.sent);
    setTyping(false);
    const faults = faultsIn(form.current!);
    if (faults.length > 0) return stop(faults);
    if (query.error) query.reload();
    setStage("asked");
  }

  useLayoutEffect(() => {
    if (stage !== "asked" || query.loading) return;
    if (!input || !preview || roleLacking(preview) || warnings.some(({ confirmed }) => !confirmed)) return stop();
    const { method, amount, reference, note } = ticket;
    const paying = method && preview.invoice && !isZero(preview.amountDue) && !isZero(amount || preview.amountDue);
    void send({
      action: actionFor(contract, ticket),
      input: {
        ...input,
        inAt: preview.inAt,
        previewToken: preview.token,
        confirm: warnings.length > 0,
        note,
        payment: paying ? { method, reference, amount: optional(amount) } : undefined,
      },
    });
  }, [stage, query.loading]);

  useEffect(() => {
    if (!query.error?.unanswered) return;
    const timer = setTimeout(query.reload, 3000);
    return () => clearTimeout(timer);
  }, [query.error]);

  return {
    form,
    ticket,
    set,
    post,
    input,
    busy: stage !== "keying",
    /** The figures to show. While the next ones are on their way, they are not fresh. */
    figures: latest.current,
    fresh: !!preview,
    waiting: query.loading,
    failure: query.error,
    roleLacking: typing ? undefined : roleLacking(preview),
    problems: [...refused, ...(typing ? [] : (answer?.userErrors ?? []))],
    warnings: typing ? [] : warnings,
    /** The clerk has finished a reading, by Enter or by leaving it. */
    finishTyping: () => setTyping(false),
  };
}
