import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  OfficeChangeWebhook,
  OfficeDeleteWebhook,
  OfficeReplayWebhook,
  OfficeSkipWebhook,
  OfficeWebhook,
  type OfficeWebhookStateFragment,
} from "../../generated/api";
import { dateTime } from "../../ui/format";
import { Card, Facts, Menu, Page } from "../../ui/layout";
import { Notice } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { Ask, Found, attempt, tally } from "../parts";
import { DeliveryLog } from "./DeliveryLog";
import { WebhookBadge, kindsInWords } from "./Webhooks";
import { EditWebhook, NewSecret } from "./webhookDialogs";

export function WebhookPage({ id }: { id: string }) {
  const query = useQuery(OfficeWebhook, { id }, { poll: 2000 });
  return (
    <Found query={query} pick={(data) => data.webhook} noun="webhook">
      {(webhook) => <Details webhook={webhook} />}
    </Found>
  );
}

function Details({ webhook }: { webhook: OfficeWebhookStateFragment }) {
  const open = useOpen();
  const { id: webhookId, oldSecretUntil, lastSuccessAt } = webhook;
  const paused = webhook.status === "PAUSED";
  const oldSecretSigns = oldSecretUntil && Date.parse(oldSecretUntil) > Date.now();
  const askToDelete = open(Ask, {
    verb: "Delete",
    what: "this webhook",
    text: "Its log goes with it, and the events that are waiting are not sent.",
    act: () => mutate(OfficeDeleteWebhook, { input: { webhookId } }),
    leave: "/webhooks",
  });
  return (
    <Page
      title={webhook.description || "Webhook"}
      badge={<WebhookBadge status={webhook.status} />}
      back={{ href: "/webhooks", label: "Webhooks" }}
      actions={
        <>
          <button
            class="button"
            onClick={attempt(() => mutate(OfficeChangeWebhook, { input: { webhookId, paused: !paused } }))}
          >
            {paused ? "Resume" : "Pause"}
          </button>
          <Menu
            label="More"
            items={[
              ["Edit", open(EditWebhook, { webhook })],
              ["New secret", open(NewSecret, { webhookId })],
              ["Delete", askToDelete],
            ]}
          />
        </>
      }
    >
      {paused && <Notice tone="warn">{webhook.pausedBecause} Events wait until it is resumed.</Notice>}
      <Fault webhook={webhook} />
      <Card>
        <Facts
          items={[
            ["Address", <span class="webhook-address">{webhook.url}</span>],
            ["Events", kindsInWords(webhook.kinds)],
            ["Last delivered", lastSuccessAt ? dateTime(lastSuccessAt) : "Never"],
            ["Waiting", tally(webhook.waitingCount)],
            ["Old secret signs until", oldSecretSigns && dateTime(oldSecretUntil)],
          ]}
        />
      </Card>
      <DeliveryLog webhookId={webhookId} progress={`${webhook.failures} ${webhook.waitingCount} ${lastSuccessAt}`} />
    </Page>
  );
}

/** The event that holds up the others, with the two ways past it. */
function Fault({ webhook }: { webhook: OfficeWebhookStateFragment }) {
  const open = useOpen();
  const { fault, failures, nextEvent, nextAttemptAt } = webhook;
  if (!fault || !nextEvent) return null;
  const input = { webhookId: webhook.id, eventId: nextEvent.id };
  const retrying = webhook.status === "FAILING";
  const askToSkip = open(Ask, {
    verb: "Skip",
    what: "this event",
    text: `“${nextEvent.summary}” is not sent, and the events behind it go on. You can still replay it from the log.`,
    act: () => mutate(OfficeSkipWebhook, { input }),
  });
  return (
    <Card title="Held up">
      <Facts
        items={[
          ["Event", nextEvent.summary],
          ["Fault", fault],
          ["Failed attempts", tally(failures)],
          ["Next attempt", retrying && nextAttemptAt && dateTime(nextAttemptAt)],
        ]}
      />
      <div class="row">
        {retrying && (
          <button class="button" onClick={attempt(() => mutate(OfficeReplayWebhook, { input }))}>
            Try now
          </button>
        )}
        <button class="button" onClick={askToSkip}>
          Skip this event
        </button>
      </div>
    </Card>
  );
}
