import { useEffect } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { usePages } from "../../api/useQuery";
import { OfficeDeliveries, type OfficeDeliveryFragment, OfficeReplayWebhook } from "../../generated/api";
import { useParam } from "../../shell/router";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { PagedTable } from "../../ui/Table";
import { Checkbox } from "../../ui/fields";
import { dateTime, words } from "../../ui/format";
import { Badge, Card, Tabs } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { tally } from "../parts";

interface LogProps {
  webhookId: string;
  /** Changes whenever an attempt has been made, which is when the log is read again. */
  progress: string;
}

export function DeliveryLog({ webhookId, progress }: LogProps) {
  const open = useOpen();
  const [show, setShow] = useParam<"all" | "failed">("show", "all");
  const failedOnly = show === "failed";
  const pages = usePages(OfficeDeliveries, { id: webhookId, failedOnly }, (data) => data.webhook?.deliveries);
  useEffect(() => {
    if (pages.data) pages.reload();
  }, [progress]);
  const tabs = (
    <Tabs
      label="Show"
      value={show}
      onChange={setShow}
      options={[
        ["all", "All"],
        ["failed", "Failed"],
      ]}
    />
  );
  return (
    <Card flush title="Deliveries" actions={tabs}>
      <PagedTable
        label="Deliveries"
        pages={pages}
        empty={<Empty title={failedOnly ? "None has failed" : "Nothing has been sent yet"} />}
        columns={[
          { head: "When", cell: ({ at }) => <span class="nowrap">{dateTime(at)}</span> },
          {
            head: "Event",
            cell: ({ event }) => (
              <>
                {event.summary}
                <small>{words(event.kind)}</small>
              </>
            ),
          },
          { head: "Result", cell: (delivery) => <Result {...delivery} /> },
          { head: "Attempt", num: true, minor: true, cell: ({ attempt }) => tally(attempt) },
          { head: "Took", num: true, minor: true, cell: ({ milliseconds }) => `${tally(milliseconds)} ms` },
          {
            head: "Actions",
            hideHead: true,
            num: true,
            cell: (delivery) => (
              <button class="button quiet" onClick={open(Replay, { webhookId, delivery })}>
                Replay
              </button>
            ),
          },
        ]}
      />
    </Card>
  );
}

const Result = ({ succeeded, httpStatus, fault }: OfficeDeliveryFragment) => (
  <>
    <Badge tone={succeeded ? "good" : "bad"}>{succeeded ? "Delivered" : "Failed"}</Badge>
    <small>{fault ?? `the receiver answered ${httpStatus}`}</small>
  </>
);

function Replay({ webhookId, delivery, onClose }: Closable & { webhookId: string; delivery: OfficeDeliveryFragment }) {
  const { values, bind } = useFields({ andLater: false });
  return (
    <FormDialog
      title="Send this event again"
      submit="Replay"
      done="It is waiting to be sent."
      onClose={onClose}
      onSubmit={() => mutate(OfficeReplayWebhook, { input: { webhookId, eventId: delivery.event.id, ...values } })}
    >
      <pre>{JSON.stringify(JSON.parse(delivery.body), null, 2)}</pre>
      <Checkbox
        label="And every later event"
        hint="They go in order, with the ids that they had the first time."
        {...bind("andLater")}
      />
    </FormDialog>
  );
}
