import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { SendDialog } from "../../counter/mail/RecordMail";
import { MailBadge, isQueued, useMail, useReloadWhile } from "../../counter/mail/standing";
import { OfficeMail, type OfficeMailQuery, OfficeResendMail } from "../../generated/api";
import { can } from "../../shell/session";
import { dateTime } from "../../ui/format";
import { Card, Facts, Page } from "../../ui/layout";
import { invoicePdf } from "../../ui/nouns";
import { Notice } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { queryString } from "../insight/frame";
import { Found, attempt, contractLink, customerLink, invoiceLink } from "../parts";
import "./mail.css";

type Mail = NonNullable<OfficeMailQuery["mail"]>;

export function MailPage({ id }: { id: string }) {
  const open = useOpen();
  const setup = useMail();
  const query = useQuery(OfficeMail, { id });
  useReloadWhile(!!query.data?.mail && isQueued(query.data.mail), query);
  const resend = (to?: string) => mutate(OfficeResendMail, { input: { mailId: id, to } });
  return (
    <Found query={query} pick={(data) => data.mail} noun="mail">
      {(mail) => {
        const pdf = pdfOf(mail);
        const to = mail.customer.email || mail.to;
        return (
          <Page
            title={mail.title}
            badge={<MailBadge {...mail} />}
            subtitle={customerLink(mail.customer)}
            back={{ href: "/mail", label: "Mail" }}
            actions={
              setup &&
              can("COUNTER") && (
                <button
                  class="button"
                  onClick={isQueued(mail) ? attempt(resend) : open(SendDialog, { noun: "mail", to, send: resend })}
                >
                  {isQueued(mail) ? "Try now" : "Send again"}
                </button>
              )
            }
          >
            {mail.fault && <Notice tone={isQueued(mail) ? "warn" : "bad"}>{mail.fault}</Notice>}
            {setup?.delivery === "DEMO" && (
              <Notice>The demo sends nothing. This is what the customer would get.</Notice>
            )}
            <div class="with-aside details">
              <Card title={mail.subject || "Message"}>
                <Body mail={mail} />
                {pdf && (
                  <a href={pdf} target="_blank">
                    The attached PDF, as it prints now
                  </a>
                )}
              </Card>
              <Card title="Details">
                <Facts
                  items={[
                    ["To", mail.to],
                    ["Invoice", mail.invoice && invoiceLink(mail.invoice)],
                    ["Contract", mail.contract && contractLink(mail.contract)],
                    ["Queued", `${dateTime(mail.queuedAt)} by ${mail.queuedBy}`],
                    ["Tries", mail.attempts],
                    ["Next try", mail.nextAttemptAt && dateTime(mail.nextAttemptAt)],
                    ["Sent", mail.sentAt && dateTime(mail.sentAt)],
                  ]}
                />
              </Card>
            </div>
          </Page>
        );
      }}
    </Found>
  );
}

function pdfOf({ kind, invoice, contract, receipt, customer, from, through }: Mail) {
  if (invoice) return invoicePdf(invoice.id);
  if (contract) return `/contracts/${contract.id}/agreement`;
  if (receipt) return `/receipts/${receipt.id}/pdf`;
  const days = { from: from ?? undefined, to: through ?? undefined };
  return kind === "STATEMENT" && `/customers/${customer.id}/statement${queryString(days)}`;
}

function Body({ mail: { body, demoLink } }: { mail: Mail }) {
  if (!body) return <p class="muted">It is worded as it goes out.</p>;
  const link = demoLink ? (
    <a href={demoLink.slice(demoLink.indexOf("/customer/"))} target="_blank">
      Open the customer's link
    </a>
  ) : (
    <span class="muted">(The customer's link is not kept.)</span>
  );
  return <p class="mail-text">{body.split(/^(\[link\])$/m).map((part) => (part === "[link]" ? link : part))}</p>;
}
