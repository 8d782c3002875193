import { usePages } from "../../api/useQuery";
import { OfficeAudit, type OfficeAuditEntryFragment } from "../../generated/api";
import { useParam } from "../../shell/router";
import { Dialog } from "../../ui/Dialog";
import { PagedTable } from "../../ui/Table";
import { DateField, SelectField, TextField } from "../../ui/fields";
import { addDays, dateTime, instantOf, optional } from "../../ui/format";
import { Badge, Card, Facts, Page } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { useFilter, wholeDate } from "../parts";

export function Audit() {
  const open = useOpen();
  const [actor, action, subject, from, to] = [
    useFilter("actor"),
    useFilter("action"),
    useFilter("subject"),
    useFilter("from"),
    useFilter("to"),
  ];
  const [only, setOnly] = useParam("only");
  const midnight = (day: string | undefined, later: number) => day && instantOf(`${addDays(day, later)}T00:00`);
  const filter = {
    actor: optional(actor.value),
    action: optional(action.value),
    subject: optional(subject.value),
    from: midnight(wholeDate(from.value), 0),
    to: midnight(wholeDate(to.value), 1),
    overridesOnly: !!only,
  };
  const pages = usePages(OfficeAudit, { filter }, (data) => data.auditTrail);
  const seen = (field: "actor" | "action" | "subject") => [...new Set(pages.data?.map((entry) => entry[field]))];
  return (
    <Page title="Audit trail" subtitle="Who changed what and when, newest first.">
      <div class="filters">
        <TextField label="Who" placeholder="Anyone" suggestions={seen("actor")} {...actor} />
        <TextField label="Action" placeholder="Any" suggestions={seen("action")} {...action} />
        <TextField label="On" placeholder="Anything" suggestions={seen("subject")} {...subject} />
        <DateField label="From" {...from} />
        <DateField label="To" {...to} />
        <SelectField
          label="Show"
          name="only"
          value={only}
          onChange={setOnly}
          options={[
            ["", "Everything"],
            ["overrides", "Warnings overridden"],
          ]}
        />
      </div>
      <Card flush>
        <PagedTable
          label="Audit trail"
          pages={pages}
          empty={<Empty title="No entry matches">Names and actions must be given in full.</Empty>}
          columns={[
            { head: "When", cell: (entry) => <span class="nowrap">{dateTime(entry.at)}</span> },
            { head: "Who", cell: (entry) => entry.actor },
            {
              head: "Action",
              cell: (entry) => (
                <>
                  <code>{entry.action}</code>{" "}
                  {entry.overrides.length > 0 && <Badge tone="warn">Warning overridden</Badge>}
                </>
              ),
            },
            { head: "On", cell: (entry) => entry.subject },
            {
              head: "Details",
              hideHead: true,
              num: true,
              cell: (entry) => (
                <button class="button quiet" onClick={open(Entry, { entry })}>
                  Details
                </button>
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}

const Entry = ({ entry, onClose }: Closable & { entry: OfficeAuditEntryFragment }) => (
  <Dialog title={entry.action} onClose={onClose}>
    <Facts
      items={[
        ["When", dateTime(entry.at)],
        ["Who", entry.actor],
        ["On", entry.subject],
        ["Overridden", entry.overrides.join("\n")],
      ]}
    />
    {entry.input && <pre>{JSON.stringify(JSON.parse(entry.input), (_, value: unknown) => value ?? undefined, 2)}</pre>}
  </Dialog>
);
