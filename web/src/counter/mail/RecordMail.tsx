// The card that mails one record, and shows what became of its mail.
import { mutate } from "../../api/mutate";
import { type Query, useQuery } from "../../api/useQuery";
import {
  type MailAddresseeFragment,
  MailOfAgreement,
  MailOfInvoice,
  MailOfReceipt,
  MailOfStatements,
  type MailStandingFragment,
  SendAgreement,
  SendInvoice,
  SendReceipt,
  SendStatement,
} from "../../generated/api";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { TextField } from "../../ui/fields";
import { dateTime } from "../../ui/format";
import { Card } from "../../ui/layout";
import { type Closable, useOpen } from "../../ui/useOpen";
import { MailBadge, MailFault, isQueued, useMail, useReloadWhile } from "./standing";

type Send = (to: string) => Promise<unknown>;

export function InvoiceMail({ id, noun }: { id: string; noun: string }) {
  const query = useQuery(MailOfInvoice, { id });
  const send: Send = (to) => mutate(SendInvoice, { input: { invoiceId: id, to } });
  return <RecordMail noun={noun} query={query} record={query.data?.record} send={send} />;
}

export function ReceiptMail({ id }: { id: string }) {
  const query = useQuery(MailOfReceipt, { id });
  const send: Send = (to) => mutate(SendReceipt, { input: { receiptId: id, to } });
  return <RecordMail noun="receipt" query={query} record={query.data?.record} send={send} />;
}

export function AgreementMail({ id }: { id: string }) {
  const query = useQuery(MailOfAgreement, { id });
  const send: Send = (to) => mutate(SendAgreement, { input: { contractId: id, to } });
  return <RecordMail noun="agreement" query={query} record={query.data?.record} send={send} />;
}

export function StatementMail({ id, from, to: through }: { id: string; from?: string; to?: string }) {
  const query = useQuery(MailOfStatements, { id });
  const record = query.data?.customer && { customer: query.data.customer, mails: query.data.mails.nodes };
  const send: Send = (to) => mutate(SendStatement, { input: { customerId: id, from, through, to } });
  return <RecordMail noun="statement" query={query} record={record} send={send} />;
}

interface RecordMailProps {
  noun: string;
  query: Query<unknown>;
  record?: { customer: MailAddresseeFragment; mails: MailStandingFragment[] } | null;
  send: Send;
}

function RecordMail({ noun, query, record, send }: RecordMailProps) {
  const open = useOpen();
  const maySend = useMail() && can("COUNTER");
  useReloadWhile(!!record?.mails.some(isQueued), query);
  if (!record || (!maySend && record.mails.length === 0)) return null;
  const { customer, mails } = record;
  const again = mails.length > 0 && noun !== "statement";
  return (
    <Card
      title="Mail"
      actions={
        maySend && (
          <button type="button" class="button small" onClick={open(SendDialog, { noun, to: customer.email, send })}>
            {again ? "Send again" : `Send ${noun}`}
          </button>
        )
      }
    >
      {mails.length === 0 && <p class="muted">Not sent.</p>}
      {mails.slice(0, 5).map((mail) => (
        <p key={mail.id}>
          <MailBadge {...mail} /> <a href={`/mail/${mail.id}`}>{dateTime(mail.sentAt ?? mail.queuedAt)}</a>
          <small>{noun === "statement" ? `${mail.title} · ${mail.to}` : mail.to}</small>
          <MailFault {...mail} />
        </p>
      ))}
    </Card>
  );
}

export function SendDialog({ noun, to, send, onClose }: Closable & { noun: string; to: string; send: Send }) {
  const { values, bind } = useFields({ to });
  return (
    <FormDialog
      title={`Send the ${noun}`}
      submit="Send"
      done="Queued."
      onClose={onClose}
      onSubmit={() => send(values.to)}
    >
      <TextField label="To" required hint="Put commas between several addresses." {...bind("to")} />
    </FormDialog>
  );
}
