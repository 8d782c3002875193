import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { asRefusal } from "../../api/client";
import { usePages, useQuery } from "../../api/useQuery";
import {
  CounterCustomer,
  OfficeBatches,
  type OfficeRowFragment,
  OfficeWorksheet,
  type OfficeWorksheetQuery,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { Pager } from "../../ui/Table";
import { DateField, SearchBox } from "../../ui/fields";
import { date, money, optional, parseDecimal, plural, today } from "../../ui/format";
import { Card, Page, Tabs } from "../../ui/layout";
import { count } from "../../ui/nouns";
import { CustomerPicker } from "../../ui/pickers";
import { Empty, Failure, Loaded, Notice } from "../../ui/states";
import { toast } from "../../ui/toast";
import { useOpen } from "../../ui/useOpen";
import { Available, PostBatch, RowActions, RowBadge } from "./rows";
import { useKeyedBatch } from "./useKeyedBatch";

type Unit = OfficeWorksheetQuery["equipmentList"]["nodes"][number];

const heads = [
  ["Unit", ""],
  ["Meter", ""],
  ["Last reading", "num"],
  ["New reading", "num"],
  ["Usage", "num"],
  ["Expected charge", "num"],
  ["Unders, credits", "num"],
  ["Status", ""],
];

export function Grid() {
  const open = useOpen();
  const [text, setText] = useParam("q");
  const [all, setAll] = useParam("show");
  const [customerId, setCustomerId] = useParam("customer");
  const [day, setDay] = useParam("on", today());
  const [move, setMove] = useState<"into the column" | "to the next page">();
  const sheet = useRef<HTMLDivElement>(null);
  const customer = useQuery(CounterCustomer, customerId ? { id: customerId } : null).data?.customer;
  const filter = {
    text: optional(text),
    customerId: optional(customerId),
    status: all ? undefined : ("ON_RENT" as const),
  };
  const pages = usePages(OfficeWorksheet, { filter }, (data) => data.equipmentList);
  const { query, batch, save, busy } = useKeyedBatch();
  const left = useQuery(OfficeBatches, batch || busy ? null : { status: ["PENDING"] }).data?.readingBatches.nodes.find(
    ({ format }) => format === "KEYED",
  );

  const inputs = () => [...sheet.current!.querySelectorAll<HTMLInputElement>("td input:enabled")];
  const search = () => sheet.current!.querySelector<HTMLInputElement>("[type=search]")!;
  useLayoutEffect(() => search().focus(), []);
  // Enter may come before the units do, as from a scanner. An exact unit number wins over longer ones.
  useLayoutEffect(() => {
    if (!move || pages.loading) return;
    if (move === "to the next page") return turnPage();
    setMove(undefined);
    const cells = inputs();
    (cells.find(({ dataset }) => dataset.unit?.toLowerCase() === text.trim().toLowerCase()) ?? cells[0])?.focus();
  }, [move, pages.loading, busy]);

  /** Waits until this page's readings are stored, and stays at one that could not be. */
  function turnPage() {
    if (busy) return;
    const faulty = inputs().find((cell) => cell.dataset.unstored);
    if (faulty) faulty.focus();
    else pages.next?.();
    setMove(faulty ? undefined : "into the column");
  }

  function onKeyDown(event: KeyboardEvent) {
    const cells = inputs();
    const at = cells.indexOf(event.target as HTMLInputElement);
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || (at < 0 && event.target !== search())) return;
    event.preventDefault();
    if (at < 0) return setMove(step > 0 ? "into the column" : undefined);
    const next = cells[at + step];
    if (next) return next.focus();
    search().focus();
    search().select();
    if (step > 0 && pages.next) setMove("to the next page");
  }

  const held = batch ? batch.counts.exceptions + batch.counts.warnings : 0;
  return (
    <Page
      title="Key readings"
      subtitle="Scan or find a unit, press Enter, and type down the column. Nothing counts until the batch is posted."
    >
      {left && (
        <Notice
          action={
            <a class="button small" href={`/readings?batch=${left.id}`}>
              Go on with it
            </a>
          }
        >
          {left.name}, by {left.createdBy}, is not posted yet.
        </Notice>
      )}
      {query.error && <Failure error={query.error} retry={query.reload} />}
      <div class="stack" ref={sheet} onKeyDown={onKeyDown}>
        <div class="toolbar inline-fields">
          <SearchBox
            scans
            label="Unit number or serial"
            value={text}
            onChange={(typed) => {
              setMove(undefined);
              setText(typed);
            }}
          />
          <CustomerPicker
            label="Customer"
            hideLabel
            placeholder="Every customer"
            name="customer"
            value={customerId ? { id: customerId, label: customer?.name ?? "" } : null}
            onChange={(choice) => setCustomerId(choice?.id ?? "")}
          />
          <Tabs
            label="Units"
            value={all}
            onChange={setAll}
            options={[
              ["", "On contracts"],
              ["all", "All"],
            ]}
          />
          <DateField label="Read on" name="on" value={day} onChange={setDay} />
        </div>
        <Card flush>
          <Loaded query={pages}>
            {(units) =>
              units.every((unit) => unit.meters.length === 0) ? (
                <Empty title="No meter to read here">Try another search, or show all units.</Empty>
              ) : (
                <div class="table grid stacks">
                  <table aria-label="Readings to key">
                    <thead>
                      <tr>
                        {heads.map(([head, align]) => (
                          <th key={head} scope="col" class={align}>
                            {head}
                          </th>
                        ))}
                      </tr>
                    </thead>
                    <tbody>
                      {units.flatMap((unit) =>
                        unit.meters.map((meter) => (
                          <MeterRow
                            key={meter.id}
                            unit={unit}
                            meter={meter}
                            batchId={batch?.id ?? ""}
                            settled={!busy}
                            save={(value) => save(meter.id, value, day)}
                            row={batch?.rows.nodes.find(
                              (row) => row.meter?.id === meter.id && row.status !== "DROPPED",
                            )}
                          />
                        )),
                      )}
                    </tbody>
                  </table>
                </div>
              )
            }
          </Loaded>
          <Pager pages={pages} />
        </Card>
      </div>
      {batch && (
        <div class="row apart tray" aria-busy={busy}>
          <span role="status">
            <strong>{plural(batch.counts.ready, "reading")} ready</strong>
            {held > 0 && <span class="error">, {held} to mend</span>}
          </span>
          <div class="row">
            <a class="button" href={`/batches/${batch.id}`}>
              Review the batch
            </a>
            <button
              class="button primary"
              disabled={busy || batch.counts.ready === 0}
              onClick={open(PostBatch, { batch })}
            >
              Post
            </button>
          </div>
        </div>
      )}
    </Page>
  );
}

interface RowProps {
  unit: Unit;
  meter: Unit["meters"][number];
  batchId: string;
  row?: OfficeRowFragment;
  /** Whether the batch in hand has every reading that was sent. */
  settled: boolean;
  save: (value: string) => Promise<unknown>;
}

function MeterRow({ unit, meter, batchId, row, settled, save }: RowProps) {
  // What was typed stays until the batch has it, so that a failure loses nothing.
  const [draft, setDraft] = useState<{ text: string; state: "typed" | "sent" | "stored"; fault?: string }>();
  useLayoutEffect(() => {
    if (!settled || draft?.state !== "stored") return;
    // The batch is asked for again after the write, so wait a moment for that to begin.
    const timer = setTimeout(() => setDraft((now) => (now === draft ? undefined : now)), 50);
    return () => clearTimeout(timer);
  }, [settled, draft]);

  function commit() {
    if (draft?.state !== "typed") return;
    const value = draft.text.trim() && parseDecimal(draft.text);
    if (value === null) return setDraft({ ...draft, fault: "Type a number, with a point for decimals." });
    const sent = { text: draft.text, state: "sent" } as const;
    const become = (next: typeof draft) => setDraft((now) => (now === sent ? next : now));
    setDraft(sent);
    save(value).then(
      () => become({ ...sent, state: "stored" }),
      (error) => {
        become({ ...sent, state: "typed", fault: asRefusal(error).message });
        // A search may have taken the row off the screen by now.
        toast(`${unit.unitNumber} ${meter.name} was not stored.`);
      },
    );
  }

  const billing = meter.contractMeter;
  const shown = draft ? undefined : row;
  const note = draft?.fault ?? (shown?.cause && `${shown.cause} ${shown.cure}`);
  const lead = meter === unit.meters[0];
  return (
    <>
      <tr class={lead ? undefined : "joined"}>
        <td>
          {lead && (
            <>
              <strong class="nowrap">{unit.unitNumber}</strong>
              <small>{unit.currentLine?.contract.customer.name ?? unit.description}</small>
            </>
          )}
        </td>
        <td data-head="Meter">{meter.name}</td>
        <td class="num" data-head="Last reading">
          {count(meter.current, meter)}
          <small>{meter.readAt && date(meter.readAt)}</small>
        </td>
        <td class="num" data-head="New reading">
          <input
            class="num"
            inputMode="decimal"
            enterKeyHint="next"
            autoComplete="off"
            data-unit={unit.unitNumber}
            data-unstored={draft?.fault}
            aria-label={`${unit.unitNumber} ${meter.name}`}
            aria-invalid={!!draft?.fault || shown?.status === "EXCEPTION"}
            disabled={row?.status === "POSTED"}
            value={draft?.text ?? row?.value ?? ""}
            onFocus={(event) => event.currentTarget.select()}
            onInput={(event) => setDraft({ text: event.currentTarget.value, state: "typed" })}
            onBlur={commit}
          />
        </td>
        <td class="num" data-head="Usage">
          {shown && count(shown.usage, meter)}
        </td>
        <td class="num" data-head="Expected charge">
          {shown && money(shown.running?.calculation.net)}
          {shown?.running && billing?.pool && !billing.running && <small>Whole pool</small>}
        </td>
        <td class="num" data-head="Unders, credits">
          <Available running={shown?.running ?? billing?.running ?? billing?.pool?.running} />
        </td>
        <td>
          {shown && (
            <>
              <RowBadge {...shown} /> <RowActions batchId={batchId} row={shown} />
            </>
          )}
        </td>
      </tr>
      {note && (
        <tr class="joined">
          <td />
          <td colSpan={heads.length - 1}>
            <Notice
              tone={shown?.status === "WARNING" ? "warn" : shown && shown.status !== "EXCEPTION" ? "plain" : "bad"}
            >
              {note}
            </Notice>
          </td>
        </tr>
      )}
    </>
  );
}
