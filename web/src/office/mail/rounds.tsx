// The buttons that mail many customers at once.
import type { ComponentChildren } from "preact";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { useMail, useReloadWhile } from "../../counter/mail/standing";
import {
  OfficeAskForReadings,
  type OfficeMailRoundFragment,
  OfficeRunMail,
  OfficeSendRun,
  OfficeSendStatements,
} from "../../generated/api";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { DateField } from "../../ui/fields";
import { plural, today } from "../../ui/format";
import { Card, Facts } from "../../ui/layout";
import { toast } from "../../ui/toast";
import { type Closable, useOpen } from "../../ui/useOpen";
import { tally } from "../parts";

interface RoundProps extends Closable {
  title: string;
  send: () => Promise<{ round: OfficeMailRoundFragment | null }>;
  children: ComponentChildren;
}

function RoundDialog({ title, send, children, onClose }: RoundProps) {
  async function submit() {
    const { queued, noAddress, alreadySent } = (await send()).round!;
    const parts = [
      queued > 0 ? `${plural(queued, "mail")} queued.` : "Nothing was queued.",
      noAddress > 0 && `${tally(noAddress)} with no address: see Mail, Failed.`,
      alreadySent > 0 && `${tally(alreadySent)} already sent.`,
    ];
    toast(parts.filter(Boolean).join(" "));
  }
  return (
    <FormDialog title={title} submit="Send" onClose={onClose} onSubmit={submit}>
      {children}
    </FormDialog>
  );
}

/** How a run's invoices stand, with the button that sends the rest. */
export function RunMail({ id }: { id: string }) {
  const open = useOpen();
  const setup = useMail();
  const query = useQuery(OfficeRunMail, { id });
  const counts = query.data?.billingRun?.mail;
  useReloadWhile(!!counts?.queued, query);
  if (!counts || !setup) return null;
  const rest = counts.unsent + counts.failed;
  const dialog = {
    title: `Send ${plural(rest, "invoice")}?`,
    send: () => mutate(OfficeSendRun, { input: { billingRunId: id } }),
    children: <p>Each goes to its customer's addresses, with its PDF. None that is sent or queued goes again.</p>,
  };
  return (
    <Card
      title="Mail"
      actions={
        rest > 0 && (
          <button class="button small" onClick={open(RoundDialog, dialog)}>
            Send {plural(rest, "invoice")}
          </button>
        )
      }
    >
      <Facts
        across
        items={[
          ["Sent", tally(counts.sent)],
          ["Queued", tally(counts.queued)],
          ["Failed", counts.failed > 0 ? <a href="/mail?show=failed">{tally(counts.failed)}</a> : "0"],
          ["Not sent", tally(counts.unsent)],
        ]}
      />
    </Card>
  );
}

export function SendStatements({ from, to }: { from?: string; to?: string }) {
  const open = useOpen();
  if (!useMail() || !can("BILLING")) return null;
  const dialog = {
    title: "Send every statement?",
    send: () => mutate(OfficeSendStatements, { input: { from, through: to } }),
    children: <p>It goes to each customer who has a balance, a deposit, or anything in these dates.</p>,
  };
  return (
    <button class="button" onClick={open(RoundDialog, dialog)}>
      Send all
    </button>
  );
}

interface AskProps {
  /** Without it, everyone who owes a reading is asked. */
  customerId?: string;
  through?: string;
}

export function AskForReadings({ primary, small, ...props }: AskProps & { primary?: boolean; small?: boolean }) {
  const open = useOpen();
  if (!useMail()?.publicUrl || !can("BILLING")) return null;
  return (
    <button class={primary ? "button primary" : small ? "button small" : "button"} onClick={open(AskDialog, props)}>
      Ask for readings
    </button>
  );
}

function AskDialog({ customerId, through = today(), onClose }: Closable & AskProps) {
  const { values, bind } = useFields({ through });
  const send = () => mutate(OfficeAskForReadings, { input: { customerId, ...values } });
  return (
    <RoundDialog title="Ask for missing readings" send={send} onClose={onClose}>
      <p>
        {customerId ? "The customer gets" : "Each customer who has not been asked yet gets"} a link for entering them,
        and one reminder. Their counts arrive as a pending batch.
      </p>
      <DateField label="For bill dates up to" required {...bind("through")} />
    </RoundDialog>
  );
}
