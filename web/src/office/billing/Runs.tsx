import { useEffect, useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import {
  OfficeDue,
  OfficeRunBilled,
  OfficeRunExceptions,
  type OfficeRunFragment,
  OfficeRunPage,
  OfficeRuns,
  OfficeStartRun,
  OfficeStopRun,
} from "../../generated/api";
import { navigate } from "../../shell/router";
import { FormDialog } from "../../ui/Dialog";
import { Form, useFields } from "../../ui/Form";
import { Icon } from "../../ui/Icon";
import { PagedTable } from "../../ui/Table";
import { type Closable, useOpen } from "../../ui/useOpen";
import { DateField } from "../../ui/fields";
import { date, dateTime, money, moneySigned, plural, today, words } from "../../ui/format";
import { Badge, Card, Page, Stat } from "../../ui/layout";
import { Empty, Notice } from "../../ui/states";
import { AskForReadings, RunMail } from "../mail/rounds";
import { Ask, Found, contractLink, day, invoiceLink, tally, wholeDate } from "../parts";

async function start(through: string, dryRun: boolean) {
  navigate(`/runs/${(await mutate(OfficeStartRun, { input: { through, dryRun } })).billingRun!.id}`);
}

const RunBadge = ({ status }: OfficeRunFragment) => (
  <Badge tone={({ RUNNING: "info", FINISHED: "good", STOPPED: "warn" } as const)[status]}>{words(status)}</Badge>
);

const Post = ({ through, onClose }: Closable & { through: string }) => (
  <FormDialog
    title={`Bill everything due by ${date(through)}?`}
    submit="Post the invoices"
    onClose={onClose}
    onSubmit={() => start(through, false)}
  >
    <p>
      A posted invoice is undone only by a credit note. A contract with an exception waits for the next run, and no
      period is ever billed twice.
    </p>
    {through > today() && (
      <Notice tone="warn">That date is still to come, so periods that have not ended will be billed.</Notice>
    )}
  </FormDialog>
);

export function Runs() {
  const open = useOpen();
  const { values, bind } = useFields({ through: today() });
  const through = wholeDate(values.through);
  const due = useQuery(OfficeDue, through ? { through } : null).data?.contracts.totalCount;
  const pages = usePages(OfficeRuns, {}, (data) => data.billingRuns);
  return (
    <Page
      title="Billing run"
      subtitle="Invoices every contract that is due, and catches up on periods that were missed."
    >
      <Card>
        <Form
          submit="Dry run"
          onSubmit={() => start(values.through, true)}
          extra={
            <>
              <button type="button" class="button" disabled={!through} onClick={open(Post, values)}>
                Bill now
              </button>
              <span class="muted">A dry run works out every invoice and posts nothing.</span>
            </>
          }
        >
          <div class="fields">
            <DateField
              label="Bill what is due by"
              required
              hint={due !== undefined && `${plural(due, "contract is", "contracts are")} due.`}
              {...bind("through")}
            />
          </div>
        </Form>
      </Card>
      <Card flush title="Earlier runs">
        <PagedTable
          label="Billing runs"
          pages={pages}
          href={({ id }) => `/runs/${id}`}
          empty={<Empty title="No runs yet" />}
          columns={[
            { head: "Started", cell: (run) => dateTime(run.startedAt) },
            { head: "By", minor: true, cell: (run) => run.startedBy },
            { head: "Due by", cell: (run) => day(run.through) },
            {
              head: "Status",
              cell: (run) => (
                <>
                  <RunBadge {...run} /> {run.dryRun && <Badge>Dry run</Badge>}
                </>
              ),
            },
            { head: "Exceptions", num: true, cell: (run) => tally(run.exceptionCount) },
            { head: "Invoices", num: true, cell: (run) => tally(run.invoiceCount) },
            { head: "Total", num: true, cell: (run) => money(run.total) },
          ]}
        />
      </Card>
    </Page>
  );
}

export function RunPage({ id }: { id: string }) {
  const open = useOpen();
  const [running, setRunning] = useState(true);
  const query = useQuery(OfficeRunPage, { id }, { poll: running ? 500 : undefined });
  const status = query.data && (query.data.billingRun?.status ?? "STOPPED");
  useEffect(() => setRunning(!status || status === "RUNNING"), [status]);
  return (
    <Found query={query} pick={(data) => data.billingRun} noun="run">
      {(run) => (
        <Page
          title={`${run.dryRun ? "Dry run" : "Billing run"} for ${date(run.through)}`}
          badge={<RunBadge {...run} />}
          back={{ href: "/runs", label: "Billing run" }}
          subtitle={`Started ${dateTime(run.startedAt)} by ${run.startedBy}`}
          actions={
            run.status === "RUNNING" ? (
              <button
                class="button"
                onClick={open(Ask, {
                  verb: "Stop",
                  what: "the run",
                  text: "What it has posted stays posted. Another run bills the rest.",
                  act: () => mutate(OfficeStopRun, { id }),
                })}
              >
                Stop
              </button>
            ) : (
              (run.dryRun || run.exceptionCount > 0 || run.status === "STOPPED") && (
                <button class={run.dryRun ? "button primary" : "button"} onClick={open(Post, run)}>
                  {run.dryRun ? "Bill now" : "Run again"}
                </button>
              )
            )
          }
        >
          {run.dryRun && <Notice>A dry run posts nothing. These are the figures that a run would have posted.</Notice>}
          <div class="stats">
            <Stat
              label="Contracts done"
              value={`${tally(run.contractsDone)} of ${tally(run.contractsDue)}`}
              note={
                <progress
                  aria-label="Progress"
                  max={run.contractsDue || 1}
                  value={run.contractsDue ? run.contractsDone : 1}
                />
              }
            />
            <Stat
              label="Invoices"
              value={tally(run.invoiceCount)}
              note={
                run.contractsHeld > 0 && (
                  <a href="/contracts?show=held">{plural(run.contractsHeld, "contract")} on hold</a>
                )
              }
            />
            <Stat label="Total with tax" value={moneySigned(run.total)} />
            <Stat label="Exceptions" value={tally(run.exceptionCount)} />
          </div>
          {run.status !== "RUNNING" && run.pdfParts > 0 && <RunPdfs run={run} />}
          {run.status !== "RUNNING" && run.pdfParts > 0 && <RunMail id={id} />}
          {run.status !== "RUNNING" && <Results run={run} />}
        </Page>
      )}
    </Found>
  );
}

function RunPdfs({ run: { id, pdfParts } }: { run: OfficeRunFragment }) {
  return (
    <div class="row">
      {Array.from({ length: pdfParts }, (_, i) => (
        <a key={i} class="button" href={`/billing-runs/${id}/pdf?part=${i + 1}`} target="_blank">
          <Icon name="download" />
          {pdfParts === 1 ? "All its invoices as one PDF" : `Invoices, PDF ${i + 1} of ${pdfParts}`}
        </a>
      ))}
    </div>
  );
}

function Results({ run: { id, dryRun, exceptionCount } }: { run: OfficeRunFragment }) {
  const exceptions = usePages(OfficeRunExceptions, { id }, (data) => data.billingRun?.exceptions);
  const billed = usePages(OfficeRunBilled, { id }, (data) => data.billingRun?.billed);
  return (
    <>
      {exceptionCount > 0 && (
        <Card flush title="Exceptions" actions={<AskForReadings small />}>
          <PagedTable
            label="Exceptions"
            pages={exceptions}
            columns={[
              {
                head: "Contract",
                cell: ({ contract }) => (
                  <>
                    {contractLink(contract)}
                    <small>{contract.customer.name}</small>
                  </>
                ),
              },
              { head: "Why it is not billed", cell: (row) => row.exception?.message },
              {
                head: "Cure",
                hideHead: true,
                num: true,
                cell: ({ exception, contract }) =>
                  exception?.code === "READING_MISSING" && (
                    <a class="button quiet" href={`/readings?customer=${contract.customer.id}`}>
                      Key readings
                    </a>
                  ),
              },
            ]}
          />
        </Card>
      )}
      <Card flush title={dryRun ? "Would be billed" : "Billed"}>
        <PagedTable
          label="Contracts billed"
          pages={billed}
          empty={<Empty title="Nothing to bill" />}
          columns={[
            { head: "Contract", cell: (row) => contractLink(row.contract) },
            { head: "Customer", cell: (row) => row.contract.customer.name },
            !dryRun && { head: "Last invoice", cell: (row) => row.lastInvoice && invoiceLink(row.lastInvoice) },
            { head: "Invoices", num: true, cell: (row) => row.invoiceCount },
            { head: "Total", num: true, cell: (row) => money(row.total) },
          ]}
        />
      </Card>
    </>
  );
}
