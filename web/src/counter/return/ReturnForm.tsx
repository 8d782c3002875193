import { useEffect } from "preact/hooks";
import type { ReturnContractFragment, ReturnReceiptFragment } from "../../generated/api";
import { can } from "../../shell/session";
import { FieldErrors, binder } from "../../ui/Form";
import { Checkbox, DateTimeField, TextField } from "../../ui/fields";
import { date, dateTime, words } from "../../ui/format";
import { Card, Disclosure, Facts } from "../../ui/layout";
import { StatusBadge } from "../../ui/nouns";
import { Empty, Notice } from "../../ui/states";
import { FeeRows } from "../fees";
import { Bill } from "./Bill";
import { LineEntry } from "./LineEntry";
import { Settle } from "./Settle";
import { linesBack, linesOut } from "./ticket";
import { useReturn } from "./useReturn";

interface Props {
  contract: ReturnContractFragment;
  lineId: string;
  /** Counts the scans, so that each one moves the cursor. */
  scans: number;
  onSearch: () => void;
  onPosted: (done: ReturnReceiptFragment) => void;
}

export function ReturnForm({ contract, lineId, scans, onSearch, onPosted }: Props) {
  const work = useReturn(contract, lineId, onPosted);
  const { form, ticket, problems } = work;
  const bind = binder(ticket, work.set);
  const back = linesBack(contract, ticket);
  const find = (selector: string) => [...(form.current?.querySelectorAll<HTMLInputElement>(selector) ?? [])];

  /** Moves to the next count to type, else to a question to settle, else to the button that posts. */
  function advance(from?: EventTarget | null) {
    const empty = find(".dial input:required").find((input) => !input.value);
    if (from && empty === from) return;
    (empty ?? find("[data-settle]")[0] ?? find(".post")[0])?.focus();
  }

  useEffect(() => {
    const [first] = find(`${lineId ? `[data-line="${CSS.escape(lineId)}"]` : ""} .dial input:enabled`);
    if (first) first.focus();
    else advance();
  }, [scans, ticket.scanned]);

  const unsettled = problems.length > 0 || work.warnings.some(({ confirmed }) => !confirmed);
  useEffect(() => {
    for (const control of find('[aria-invalid="true"]')) control.closest("details")?.setAttribute("open", "");
    if (unsettled && document.activeElement === find(".post")[0]) find("[data-settle]")[0]?.focus();
  }, [unsettled]);

  // Enter in a field never posts. It leads to the button, so that the bill is seen first.
  function onKeyDown(event: KeyboardEvent) {
    // A scan that comes while the button has the focus goes to the search box, or its Enter would post.
    const scanning =
      event.target instanceof HTMLButtonElement && /^\S$/.test(event.key) && !event.ctrlKey && !event.metaKey;
    if (scanning || event.key === "Escape") onSearch();
    if (event.key !== "Enter") return;
    if (event.repeat) event.preventDefault();
    if (!(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    work.finishTyping();
    advance(event.target);
  }

  const obstacle = !ticket.sent && obstacleTo(contract);
  if (obstacle) {
    return (
      <Card>
        <Empty
          title={obstacle}
          action={
            <a class="button" href={`/contracts/${contract.id}`}>
              Open {contract.number}
            </a>
          }
        >
          {problems[0]?.message}
        </Empty>
      </Card>
    );
  }

  const named = new Set(find("[name]").map((control) => control.name));
  const onField = problems.filter(({ field }) => named.has(field ?? "") || field?.endsWith(".reason"));
  const errors = Object.fromEntries(
    onField
      .filter((p) => p.code !== "READING_TOO_LOW" || !p.field?.endsWith(".value"))
      .map((p) => [p.field!, p.message]),
  );
  return (
    <form
      ref={form}
      class="stack"
      noValidate
      data-enter-moves
      aria-label={`Return on ${contract.number}`}
      onKeyDown={onKeyDown}
      onSubmit={(event) => event.preventDefault()}
    >
      <FieldErrors.Provider value={errors}>
        <Heading contract={contract} />
        {contract.kind === "RECURRING" && (
          <Notice>
            This is a recurring contract. The marked lines end with these final readings, and the contract ends with its
            last line. An ordinary reading goes on <a href={`/contracts/${contract.id}`}>the contract's page</a>.
          </Notice>
        )}
        <div class="return-columns">
          <fieldset class="stack" disabled={!!ticket.sent}>
            {linesOut(contract).map((line) => (
              <LineEntry
                key={line.id}
                line={line}
                path={`lines.${back.indexOf(line)}.`}
                several={linesOut(contract).length > 1}
                work={work}
              />
            ))}
            <Card>
              <FeeRows {...bind("fees")} />
              {contract.kind === "RECURRING" && (
                <Checkbox
                  label="Keep base charges paid in advance"
                  hint="Otherwise the unused days are credited."
                  {...bind("keepBase")}
                />
              )}
              <Disclosure
                title={`${contract.kind === "RENTAL" ? "Came back" : "Ends"} ${ticket.inAt ? dateTime(ticket.inAt) : "now"} · change the time or add a note`}
              >
                <DateTimeField label="Time in" hint="Empty means now." {...bind("inAt")} />
                <TextField label="Note on the invoice" {...bind("note")} />
              </Disclosure>
            </Card>
          </fieldset>
          <section class="card bill" aria-label="Bill">
            <Bill contract={contract} work={work} />
            <Settle
              contract={contract}
              work={work}
              problems={problems.filter((problem) => !onField.includes(problem))}
            />
          </section>
        </div>
      </FieldErrors.Provider>
    </form>
  );
}

function obstacleTo(contract: ReturnContractFragment) {
  if (contract.status === "DRAFT") return `${contract.number} is a draft: nothing has gone out yet`;
  if (linesOut(contract).length === 0) return `Nothing is out on ${contract.number} any more`;
  if (contract.kind === "RECURRING" && !can("BILLING")) return "Ending a recurring contract needs the billing role";
}

function Heading({ contract }: { contract: ReturnContractFragment }) {
  return (
    <div class="return-head">
      <div>
        <h2>{contract.customer.name}</h2>
        <p class="muted">
          <a href={`/contracts/${contract.id}`}>{contract.number}</a>
          {[contract.poNumber && contract.poNumber.replace(/^(?!PO)/i, "PO "), contract.siteAddress]
            .filter(Boolean)
            .map((text) => ` · ${text}`)}
        </p>
        {contract.notes && <small>Note: {contract.notes}</small>}
      </div>
      <Facts
        across
        items={[
          contract.kind === "RENTAL" ? ["Out", dateTime(contract.startsAt)] : ["Started", date(contract.startsAt)],
          [
            "Due back",
            contract.dueBackAt && (
              <>
                {dateTime(contract.dueBackAt)}{" "}
                {(contract.overdue || contract.offRent) && <StatusBadge {...contract} status="OPEN" />}
              </>
            ),
          ],
          ["Meter billing", words(contract.terms.meterBillingMode)],
        ]}
      />
    </div>
  );
}
