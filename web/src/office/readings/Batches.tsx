import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import {
  type BatchRowStatus,
  type OfficeBatchFragment,
  OfficeBatchPage,
  OfficeBatchRows,
  OfficeBatches,
  OfficeDiscardBatch,
  type OfficeRowFragment,
  type ReadingBatchFormat,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { Icon } from "../../ui/Icon";
import { PagedTable } from "../../ui/Table";
import { date, dateTime, isZero, money, plural, quantity, words } from "../../ui/format";
import { Badge, Card, Menu, Page, Tabs } from "../../ui/layout";
import { count } from "../../ui/nouns";
import { Empty, Notice } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { Ask, Found, attempt, tally, unitLink } from "../parts";
import { onPage } from "./cure";
import { Available, PostBatch, RowActions, RowBadge, editBatch, isOpen } from "./rows";

const formats: Record<ReadingBatchFormat, string> = {
  KEYED: "Keyed",
  CSV: "CSV",
  XLSX: "Excel",
  LEASEPAK: "LeasePak",
  ISO_15143_XML: "Telematics XML",
  ISO_15143_JSON: "Telematics JSON",
};

const nameOf = (batch: OfficeBatchFragment) => batch.name || `Batch ${batch.id}`;

const BatchBadge = ({ status }: OfficeBatchFragment) => (
  <Badge tone={({ PENDING: "info", PARTLY_POSTED: "warn", POSTED: "good", DISCARDED: "plain" } as const)[status]}>
    {words(status)}
  </Badge>
);

export function Batches() {
  const [show, setShow] = useParam("show");
  const pages = usePages(
    OfficeBatches,
    { status: show ? ["PENDING", "PARTLY_POSTED"] : null },
    (data) => data.readingBatches,
  );
  return (
    <Page title="Batches" subtitle="Readings that were keyed or imported together.">
      <Tabs
        label="Show"
        value={show}
        onChange={setShow}
        options={[
          ["", "All"],
          ["open", "Still to post"],
        ]}
      />
      <Card flush>
        <PagedTable
          label="Batches"
          pages={pages}
          href={({ id }) => `/batches/${id}`}
          empty={
            <Empty title={show ? "Nothing waits to be posted" : "No batches yet"}>
              Keying readings or importing a file starts one.
            </Empty>
          }
          columns={[
            { head: "Batch", cell: nameOf },
            { head: "From", minor: true, cell: (batch) => formats[batch.format] },
            {
              head: "Made",
              cell: (batch) => (
                <>
                  {dateTime(batch.createdAt)}
                  <small>{batch.createdBy}</small>
                </>
              ),
            },
            { head: "Status", cell: (batch) => <BatchBadge {...batch} /> },
            { head: "Rows", num: true, cell: ({ counts }) => tally(counts.total) },
            { head: "Posted", num: true, cell: ({ counts }) => tally(counts.posted) },
            { head: "To mend", num: true, cell: ({ counts }) => tally(counts.exceptions + counts.warnings) },
          ]}
        />
      </Card>
    </Page>
  );
}

const figure = (value: string | null, { meter }: OfficeRowFragment) => (meter ? count(value, meter) : quantity(value));

/** The edit list: what each row would do, before it is posted. */
export function BatchPage({ id }: { id: string }) {
  const open = useOpen();
  const [show, setShow] = useParam<BatchRowStatus | "">("show");
  const [known] = useParam("known");
  const query = useQuery(OfficeBatchPage, { id });
  const pages = usePages(OfficeBatchRows, { id, status: show ? [show] : null }, (data) => data.readingBatch?.rows);
  return (
    <Found query={query} pick={(data) => data.readingBatch} noun="batch">
      {(batch) => {
        const { counts } = batch;
        const editable = isOpen(batch);
        const postable = counts.ready + counts.unchecked;
        const tabs = (
          [
            ["", "All", counts.total],
            ["EXCEPTION", "Exceptions", counts.exceptions],
            ["WARNING", "Warnings", counts.warnings],
            ["READY", "Ready", counts.ready],
            ["POSTED", "Posted", counts.posted],
            ["REPEAT", "Repeats", counts.repeats],
            ["DROPPED", "Dropped", counts.dropped],
            ["PASSED_OVER", "Passed over", counts.passedOver],
          ] as const
        ).filter(([status, , n]) => n > 0 || !status || status === show);
        return (
          <Page
            title={nameOf(batch)}
            badge={<BatchBadge {...batch} />}
            back={{ href: "/batches", label: "Batches" }}
            subtitle={`${formats[batch.format]}, ${dateTime(batch.createdAt)} by ${batch.createdBy}${batch.postedAt ? `. Posted ${dateTime(batch.postedAt)} by ${batch.postedBy}` : ""}`}
            actions={
              editable && (
                <>
                  <Menu
                    label="More"
                    items={[
                      ["Check every row again", attempt(() => editBatch({ batchId: id }))],
                      counts.warnings > 0 && [
                        "Confirm every warning",
                        open(Ask, {
                          verb: "Confirm",
                          what: plural(counts.warnings, "warning"),
                          text: "The readings will be billed as they stand.",
                          act: () => editBatch({ batchId: id, confirmAll: true }),
                        }),
                      ],
                      [
                        "Discard what is not posted",
                        open(Ask, {
                          verb: "Discard",
                          what: "the rows not posted",
                          text: "The batch is closed, and takes no more changes.",
                          act: () => mutate(OfficeDiscardBatch, { id }),
                        }),
                      ],
                    ]}
                  />
                  {batch.format === "KEYED" && batch.status === "PENDING" && (
                    <a class="button" href={`/readings?batch=${id}`}>
                      Go on keying
                    </a>
                  )}
                  {postable > 0 && (
                    <button class="button primary" onClick={open(PostBatch, { batch })}>
                      Post {plural(postable, "row")}
                    </button>
                  )}
                </>
              )
            }
          >
            {known && <Notice>This file was imported before, so nothing was added. This is its batch.</Notice>}
            {batch.notes.length > 0 && (
              <Notice tone="plain">
                {batch.notes.map((note) => (
                  <p key={note}>{note}</p>
                ))}
              </Notice>
            )}
            <div class="row apart">
              <Tabs
                label="Show"
                value={show}
                onChange={setShow}
                options={tabs.map(([status, text, n]) => [status, `${text} ${tally(n)}`] as const)}
              />
              <div class="row">
                <a class="button quiet" download href={batch.auditUrl}>
                  <Icon name="download" />
                  Audit report
                </a>
                <a class="button quiet" download href={batch.exceptionsUrl}>
                  <Icon name="download" />
                  Exception report
                </a>
              </div>
            </div>
            <Card flush>
              <PagedTable
                label="Rows"
                pages={pages}
                empty={<Empty title="No rows here" />}
                columns={[
                  batch.format !== "KEYED" && {
                    head: "Line",
                    cell: (row) => (
                      <span class="muted">
                        {row.sheet} {row.line}
                      </span>
                    ),
                  },
                  {
                    head: "Meter",
                    cell: ({ meter, equipmentText, meterText }) => (
                      <>
                        {meter?.equipment ? unitLink(meter.equipment) : equipmentText}
                        <small>{meter?.name ?? meterText}</small>
                      </>
                    ),
                  },
                  {
                    head: "Reading",
                    num: true,
                    cell: (row) => (
                      <>
                        {row.value === null ? row.valueText : figure(row.value, row)}
                        <small>{row.readAt && date(row.readAt)}</small>
                      </>
                    ),
                  },
                  {
                    head: "Usage",
                    num: true,
                    cell: (row) => (
                      <>
                        {figure(row.usage, row)}
                        <small>{row.previous && `from ${figure(row.previous, row)}`}</small>
                      </>
                    ),
                  },
                  isOpen(batch) && {
                    head: "Unders, credits",
                    num: true,
                    minor: true,
                    cell: (row) => <Available running={row.running} />,
                  },
                  (isOpen(batch) || !!pages.data?.some((row) => row.amount)) && {
                    head: isOpen(batch) ? "Expected charge" : "Assessed",
                    num: true,
                    cell: (row) => money(row.amount ?? row.running?.calculation.net),
                  },
                  { head: "Status", cell: (row) => <Standing row={row} /> },
                  editable && {
                    head: "Actions",
                    hideHead: true,
                    num: true,
                    cell: (row) => <RowActions batchId={id} row={row} />,
                  },
                ]}
              />
            </Card>
          </Page>
        );
      }}
    </Found>
  );
}

function Standing({ row }: { row: OfficeRowFragment }) {
  const remarks = [
    row.action !== "RECORD" && words(row.action),
    row.estimated && "Estimate",
    row.reason && words(row.reason),
    !isZero(row.credit) && `${quantity(row.credit)} not billed`,
    !isZero(row.serviceCredits) && `${quantity(row.serviceCredits)} credits granted`,
  ];
  return (
    <div class="standing">
      <RowBadge {...row} /> {remarks.filter(Boolean).join(", ")} {row.cause}
      <small>{onPage(row.cure)}</small>
    </div>
  );
}
