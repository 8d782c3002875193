import { useQuery } from "../../api/useQuery";
import { type EventKind, OfficeWebhooks, type WebhookStatus } from "../../generated/api";
import { Table } from "../../ui/Table";
import { dateTime, words } from "../../ui/format";
import { Badge, Card, Page } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { tally } from "../parts";
import { NewWebhook } from "./webhookDialogs";
import "./webhooks.css";

const tones = { ACTIVE: "good", FAILING: "bad", PAUSED: "warn" } as const;

export const WebhookBadge = ({ status }: { status: WebhookStatus }) => (
  <Badge tone={tones[status]}>{words(status)}</Badge>
);

export const kindsInWords = (kinds: EventKind[] | null) => kinds?.map((kind) => words(kind)).join(", ") ?? "Every kind";

export function Webhooks() {
  const open = useOpen();
  const query = useQuery(OfficeWebhooks, {}, { poll: 5000 });
  return (
    <Page
      title="Webhooks"
      subtitle="Other systems that are told of each event as it happens."
      actions={
        <button class="button primary" onClick={open(NewWebhook, {})}>
          New webhook
        </button>
      }
    >
      <Card flush>
        <Loaded query={query}>
          {({ webhooks }) => (
            <Table
              label="Webhooks"
              rows={webhooks}
              href={({ id }) => `/webhooks/${id}`}
              empty={<Empty title="No webhooks yet">Nothing is sent until you add one.</Empty>}
              columns={[
                {
                  head: "Address",
                  cell: ({ url, description }) => (
                    <>
                      <span class="webhook-address">{url}</span>
                      <small>{description}</small>
                    </>
                  ),
                },
                { head: "Events", minor: true, cell: ({ kinds }) => kindsInWords(kinds) },
                { head: "Status", cell: ({ status }) => <WebhookBadge status={status} /> },
                {
                  head: "Last delivered",
                  cell: ({ lastSuccessAt }) => (lastSuccessAt ? dateTime(lastSuccessAt) : "Never"),
                },
                { head: "Waiting", num: true, cell: ({ waitingCount }) => tally(waitingCount) },
              ]}
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
