import type { ComponentChildren } from "preact";
import { usePages, useQuery } from "../../api/useQuery";
import { MailBadge, MailFault, isQueued, useReloadWhile } from "../../counter/mail/standing";
import { type MailFilter, OfficeMailSettings, OfficeMails } from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { PagedTable } from "../../ui/Table";
import { dateTime, optional } from "../../ui/format";
import { Card, Page, Tabs } from "../../ui/layout";
import { Empty, Notice } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { CustomerFilter } from "../accounts/CustomerFilter";
import { customerLink, useFilter } from "../parts";
import { MailSettings } from "./MailSettings";
import { AskForReadings } from "./rounds";

const filters: Record<string, MailFilter> = {
  failed: { needsAttention: true },
  queued: { status: "QUEUED" },
  sent: { status: "SENT" },
};

export function MailList() {
  const open = useOpen();
  const [show, setShow] = useParam("show");
  const customer = useFilter("customer");
  const answer = useQuery(OfficeMailSettings, {}).data;
  const setup = answer?.mailSetup;
  return (
    <Page
      title="Mail"
      subtitle={`What has gone to customers${setup?.from ? `, from ${setup.from}` : ""}.`}
      actions={
        <>
          {answer && can("ADMIN") && (
            <button class="button" onClick={open(MailSettings, { settings: answer.company.mailSettings })}>
              Mail settings
            </button>
          )}
          <AskForReadings primary />
        </>
      }
    >
      {setup?.delivery === "OFF" && (
        <Notice tone="warn">
          Mail is not set up. Start the server with METERBOOK_SMTP_URL, METERBOOK_MAIL_FROM and METERBOOK_PUBLIC_URL.
        </Notice>
      )}
      {setup?.delivery === "SMTP" && !setup.publicUrl && (
        <Notice tone="warn">
          Mail carries no link, and readings cannot be asked for, until the server is started with METERBOOK_PUBLIC_URL.
        </Notice>
      )}
      {setup?.delivery === "DEMO" && <Notice>The demo sends nothing. Open a mail to read it here.</Notice>}
      <Tabs
        label="Show"
        value={show}
        onChange={setShow}
        options={[
          ["", "All"],
          ["failed", "Failed"],
          ["queued", "Queued"],
          ["sent", "Sent"],
        ]}
      />
      <div class="filters">
        <CustomerFilter {...customer} />
      </div>
      <Card flush>
        <MailTable
          filter={{ ...filters[show], customerId: optional(customer.value) }}
          empty={<Empty title={show === "failed" ? "No failed mail waits to be sent again" : "No mail here"} />}
        />
      </Card>
    </Page>
  );
}

export function MailTable({ filter, first, empty }: { filter: MailFilter; first?: number; empty: ComponentChildren }) {
  const pages = usePages(OfficeMails, { filter, first }, (data) => data.mails);
  useReloadWhile(!!pages.data?.some((mail) => isQueued(mail) && !mail.fault), pages);
  return (
    <PagedTable
      label="Mail"
      pages={pages}
      href={({ id }) => `/mail/${id}`}
      empty={empty}
      columns={[
        { head: "What", cell: (mail) => mail.title },
        {
          head: "To",
          minor: !!filter.customerId,
          cell: (mail) => (
            <>
              {!filter.customerId && customerLink(mail.customer)}
              <small>{mail.to}</small>
            </>
          ),
        },
        { head: "When", minor: true, cell: (mail) => dateTime(mail.sentAt ?? mail.queuedAt) },
        {
          head: "Status",
          cell: (mail) => (
            <>
              <MailBadge {...mail} />
              <MailFault {...mail} />
            </>
          ),
        },
      ]}
    />
  );
}
