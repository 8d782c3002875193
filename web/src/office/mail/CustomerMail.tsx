// The cards on a customer's page for their mail and their links.
import { useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { useMail } from "../../counter/mail/standing";
import { OfficeCreateLink, OfficeCustomerLinks, OfficeRevokeLink } from "../../generated/api";
import { can } from "../../shell/session";
import { Dialog } from "../../ui/Dialog";
import { Form, useFields } from "../../ui/Form";
import { NumberField } from "../../ui/fields";
import { date, optionalInt } from "../../ui/format";
import { Card } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { Ask } from "../parts";
import { MailTable } from "./MailList";
import { AskForReadings } from "./rounds";

export function CustomerMail({ id }: { id: string }) {
  if (!useMail()) return null;
  return (
    <Card flush title="Mail" actions={<AskForReadings small customerId={id} />}>
      <MailTable filter={{ customerId: id }} first={5} empty={<Empty title="Nothing has been mailed yet" />} />
    </Card>
  );
}

export function CustomerLinks({ id }: { id: string }) {
  const open = useOpen();
  const [shown, setShown] = useState(5);
  const links = useQuery(OfficeCustomerLinks, { id }).data?.customer?.links;
  if (!links) return null;
  const revoke = (linkId?: string) =>
    open(Ask, {
      verb: "Revoke",
      what: linkId ? "this link" : "every link",
      text: "Whoever opens it is told to ask for a new one. Later mail carries new links.",
      act: () => mutate(OfficeRevokeLink, { input: { customerId: id, linkId } }),
    });
  return (
    <Card
      title="Links"
      actions={
        can("COUNTER") && (
          <>
            {links.length > 1 && (
              <button class="button small" onClick={revoke()}>
                Revoke all
              </button>
            )}
            <button class="button small" onClick={open(NewLink, { customerId: id })}>
              New link
            </button>
          </>
        )
      }
    >
      {links.length === 0 && <p class="muted">A link shows the customer their invoices, and takes their readings.</p>}
      {links.slice(0, shown).map((link) => (
        <p key={link.id} class="beside">
          <span>
            {link.purpose || `Made by ${link.createdBy}`}
            <small>
              {link.invoice && `${link.invoice.number} only. `}Works until {date(link.expiresAt)}
            </small>
          </span>
          {can("COUNTER") && (
            <button class="button small quiet" onClick={revoke(link.id)}>
              Revoke
            </button>
          )}
        </p>
      ))}
      {links.length > shown && (
        <button class="button small" onClick={() => setShown(Infinity)}>
          Show all {links.length}
        </button>
      )}
    </Card>
  );
}

function NewLink({ customerId, onClose }: Closable & { customerId: string }) {
  const { values, bind } = useFields({ days: "" });
  const [made, setMade] = useState<{ url: string | null; expiresAt: string } | null>(null);
  async function make() {
    const { link } = await mutate(OfficeCreateLink, { input: { customerId, days: optionalInt(values.days) } });
    setMade(link);
  }
  return (
    <Dialog title="New link" onClose={onClose}>
      {!made ? (
        <Form submit="Make the link" onSubmit={make} onCancel={onClose}>
          <p>Whoever holds it can read this customer's invoices and give their readings.</p>
          <NumberField
            whole
            label="Works for"
            unit="days"
            hint="Leave it empty for the usual time."
            {...bind("days")}
          />
        </Form>
      ) : made.url ? (
        <>
          <p>Copy it now: it is shown only this once. It works until {date(made.expiresAt)}.</p>
          <input
            readOnly
            aria-label="The link"
            value={new URL(made.url, location.origin).href}
            onFocus={(event) => event.currentTarget.select()}
          />
        </>
      ) : (
        <p>The link was made, but its address was lost on the way. Revoke it, and make another.</p>
      )}
    </Dialog>
  );
}
