import { useState } from "preact/hooks";
import { Refusal } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type EventKind,
  OfficeAddWebhook,
  OfficeChangeWebhook,
  OfficeEventKinds,
  OfficeRotateWebhook,
  type OfficeWebhookRowFragment,
} from "../../generated/api";
import { Dialog, FormDialog } from "../../ui/Dialog";
import { type Bound, Form, useFields } from "../../ui/Form";
import { Checkbox, TextField } from "../../ui/fields";
import { words } from "../../ui/format";
import { Loaded, Notice } from "../../ui/states";
import type { Closable } from "../../ui/useOpen";

/** The fields that making and editing share, and the input that they come to. */
function useWebhookFields(webhook?: OfficeWebhookRowFragment) {
  const { values, bind } = useFields({
    url: webhook?.url ?? "",
    description: webhook?.description ?? "",
    everyKind: !webhook?.kinds,
    kinds: webhook?.kinds ?? [],
  });
  function input() {
    const { url, description, everyKind, kinds } = values;
    // The API would take an empty list for every kind.
    if (!everyKind && kinds.length === 0) {
      throw new Refusal([{ field: "everyKind", code: "INVALID_INPUT", message: "Tick this, or some kinds below." }]);
    }
    return { url, description, kinds: everyKind ? [] : kinds };
  }
  const fields = (
    <>
      <TextField label="Address" required placeholder="https://example.com/meterbook" {...bind("url")} />
      <TextField label="What it is for" {...bind("description")} />
      <Checkbox label="Every kind of event" {...bind("everyKind")} />
      {!values.everyKind && <KindsField {...bind("kinds")} />}
    </>
  );
  return { fields, input };
}

function KindsField({ value, onChange }: Bound<EventKind[]>) {
  const query = useQuery(OfficeEventKinds, {});
  const box = (kind: EventKind) => (
    <Checkbox
      key={kind}
      name={kind}
      label={words(kind)}
      value={value.includes(kind)}
      onChange={(ticked) => onChange(ticked ? [...value, kind] : value.filter((other) => other !== kind))}
    />
  );
  return (
    <div class="event-kinds" role="group" aria-label="Kinds of event">
      <Loaded query={query}>{({ __type }) => __type?.enumValues?.map(({ name }) => box(name as EventKind))}</Loaded>
    </div>
  );
}

export function NewWebhook({ onClose }: Closable) {
  const { fields, input } = useWebhookFields();
  const [made, setMade] = useState<{ secret: string | null }>();
  return (
    <Dialog title="New webhook" onClose={onClose}>
      {made ? (
        <Secret secret={made.secret} onClose={onClose} />
      ) : (
        <Form
          submit="Add the webhook"
          onCancel={onClose}
          onSubmit={() => mutate(OfficeAddWebhook, { input: input() }).then(setMade)}
        >
          {fields}
        </Form>
      )}
    </Dialog>
  );
}

export function EditWebhook({ webhook, onClose }: Closable & { webhook: OfficeWebhookRowFragment }) {
  const { fields, input } = useWebhookFields(webhook);
  const save = () => mutate(OfficeChangeWebhook, { input: { webhookId: webhook.id, ...input() } });
  return (
    <FormDialog title="Edit the webhook" submit="Save" done="Saved." onClose={onClose} onSubmit={save}>
      {fields}
    </FormDialog>
  );
}

export function NewSecret({ webhookId, onClose }: Closable & { webhookId: string }) {
  const { values, bind } = useFields({ keepOld: true });
  const [made, setMade] = useState<{ secret: string | null }>();
  const rotate = () => mutate(OfficeRotateWebhook, { input: { webhookId, ...values } }).then(setMade);
  return (
    <Dialog title="New secret" onClose={onClose}>
      {made ? (
        <Secret secret={made.secret} onClose={onClose} />
      ) : (
        <Form submit="Make the secret" onCancel={onClose} onSubmit={rotate}>
          <Checkbox
            label="Sign with the old secret too, for 24 hours"
            hint="The receiver then has time to change over."
            {...bind("keepOld")}
          />
        </Form>
      )}
    </Dialog>
  );
}

const Secret = ({ secret, onClose }: Closable & { secret: string | null }) => (
  <>
    <Notice tone="warn">
      {secret
        ? "Copy the secret now: it cannot be shown again."
        : "The secret was lost on the way. Make another with More → New secret, on the webhook's page."}
    </Notice>
    {secret && <pre class="secret">{secret}</pre>}
    <p class="muted">The receiver checks each request with it, using a Standard Webhooks library.</p>
    <div>
      <button class="button primary" onClick={onClose}>
        Done
      </button>
    </div>
  </>
);
