import { useEffect, useState } from "preact/hooks";
import { date, parseDecimal, plural, quantity } from "../ui/format";
import { type Account, type Doubt, type Meter, ask } from "./api";

/** What has been typed for one meter, and what became of it. */
interface Entry {
  typed: string;
  doubt?: Doubt;
  checked?: boolean;
}

/** The machines that a reading is wanted from come first. */
function byMachine(meters: Meter[]) {
  const machines = new Map<string, Meter[]>();
  for (const meter of meters) machines.set(meter.unitNumber, [...(machines.get(meter.unitNumber) ?? []), meter]);
  const rank = (own: Meter[]) => (own.some((meter) => meter.wanted) ? 0 : 1);
  return [...machines.values()].sort((a, b) => rank(a) - rank(b));
}

export function ReadingsForm({ account, reload }: { account: Account; reload: () => Promise<void> }) {
  const [entries, setEntries] = useState<Record<string, Entry>>({});
  const [readOn, setReadOn] = useState(account.today);
  const [outcome, setOutcome] = useState<{ taken?: number; error?: string }>({});
  const [busy, setBusy] = useState(false);
  useEffect(() => document.querySelector<HTMLElement>('[aria-invalid="true"], .outcome')?.focus(), [outcome]);

  async function send() {
    const readings = Object.entries(entries)
      .filter(([, { typed }]) => typed.trim())
      .map(([meterId, { typed, checked }]) => ({ meterId, value: parseDecimal(typed) ?? typed, checked }));
    if (readings.length === 0) throw new Error("Enter at least one reading.");
    // A page that was left open overnight must not date its readings to the day before.
    const day = readOn && readOn !== account.today ? readOn : undefined;
    const { doubts } = await ask<{ doubts: Doubt[] }>("readings", { readOn: day, readings });
    if (doubts.length > 0) {
      const doubtOf = (id: string) => doubts.find((doubt) => doubt.meterId === id);
      setEntries((old) =>
        Object.fromEntries(Object.entries(old).map(([id, entry]) => [id, { ...entry, doubt: doubtOf(id) }])),
      );
      throw new Error("Nothing was sent yet. Look at the marked readings, and send again.");
    }
    await reload();
    setEntries({});
    setOutcome({ taken: readings.length });
  }

  function submit(event: Event) {
    event.preventDefault();
    if (busy) return;
    setBusy(true);
    void send()
      .catch((failure: Error) => setOutcome({ error: failure.message }))
      .finally(() => setBusy(false));
  }

  const stillWanted = account.meters.filter((meter) => meter.wanted).length;
  return (
    <form noValidate onSubmit={submit}>
      <h1>Meter readings</h1>
      {outcome.taken && (
        <p class="outcome good" role="status" tabIndex={-1}>
          Thank you. We have your {outcome.taken === 1 ? "reading" : plural(outcome.taken, "reading")}.
          {stillWanted > 0 && ` We still need ${stillWanted} more.`}
        </p>
      )}
      {account.meters.length === 0 && <p>There is no meter to read through this link.</p>}
      {byMachine(account.meters).map((meters) => {
        const { unitNumber, serial, machine, site } = meters[0]!;
        return (
          <section key={unitNumber} class="card" aria-label={unitNumber}>
            <div>
              <h2>{unitNumber}</h2>
              <small>{[machine, serial && `Serial ${serial}`, site].filter(Boolean).join(" · ")}</small>
            </div>
            {meters.map((meter) => (
              <MeterField
                key={meter.id}
                meter={meter}
                entry={entries[meter.id] ?? { typed: "" }}
                onChange={(entry) => setEntries((old) => ({ ...old, [meter.id]: entry }))}
              />
            ))}
          </section>
        );
      })}
      {account.meters.length > 0 && (
        <>
          <label class="field">
            <b>Read on</b>
            <input type="date" max={account.today} value={readOn} onInput={(e) => setReadOn(e.currentTarget.value)} />
          </label>
          {outcome.error && (
            <p class="outcome bad" role="alert" tabIndex={-1}>
              {outcome.error}
            </p>
          )}
          <button class="button primary" aria-busy={busy}>
            Send readings
          </button>
        </>
      )}
    </form>
  );
}

function MeterField({ meter, entry, onChange }: { meter: Meter; entry: Entry; onChange: (entry: Entry) => void }) {
  const { doubt } = entry;
  const id = `meter-${meter.id}`;
  return (
    <div class="field">
      <div class="beside">
        <label for={id}>
          <b>{meter.name}</b>
        </label>
        {meter.wanted && <small class="warn">Needed for {date(meter.dueOn)}</small>}
      </div>
      <input
        id={id}
        inputMode={meter.precision > 0 ? "decimal" : "numeric"}
        autoComplete="off"
        aria-describedby={`${id}-notes`}
        aria-invalid={!!doubt && !entry.checked}
        value={entry.typed}
        onInput={(event) => onChange({ typed: event.currentTarget.value })}
      />
      <div id={`${id}-notes`}>
        <small>
          Last count: {quantity(meter.lastCount, meter.precision)} on {date(meter.lastReadAt)}
        </small>
        {meter.pending && (
          <small class="good">You sent {quantity(meter.pending, meter.precision)}. Send another to change it.</small>
        )}
        {doubt && <p class={doubt.unlikely ? "warn" : "bad"}>{doubt.message}</p>}
      </div>
      {doubt?.unlikely && (
        <label class="check">
          <input
            type="checkbox"
            checked={!!entry.checked}
            onInput={(event) => onChange({ ...entry, checked: event.currentTarget.checked })}
          />
          I have checked, and it is right
        </label>
      )}
    </div>
  );
}
