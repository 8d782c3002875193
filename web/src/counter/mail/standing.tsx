import { useEffect } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import { MailDeliveryNow, type MailStandingFragment } from "../../generated/api";
import { dateTime, words } from "../../ui/format";
import { Badge } from "../../ui/layout";

/** What the server does with mail. It is undefined while loading, and where mail is not set up. */
export function useMail() {
  const setup = useQuery(MailDeliveryNow, {}).data?.mailSetup;
  return setup?.delivery === "OFF" ? undefined : setup;
}

/** Loads a query again every second for as long as any of its mail is queued. */
export function useReloadWhile(queued: boolean, { loading, reload }: { loading: boolean; reload: () => void }) {
  useEffect(() => {
    if (!queued || loading) return;
    const timer = setTimeout(reload, 1000);
    return () => clearTimeout(timer);
  }, [queued, loading]);
}

export const isQueued = ({ status }: MailStandingFragment) => status === "QUEUED";

export const MailBadge = ({ status, fault }: Pick<MailStandingFragment, "status" | "fault">) => (
  <Badge tone={({ QUEUED: fault ? "warn" : "info", SENT: "good", FAILED: "bad" } as const)[status]}>
    {words(status)}
  </Badge>
);

/** Why a mail has not gone, and when it is tried again. */
export const MailFault = ({ fault, nextAttemptAt }: MailStandingFragment) =>
  fault ? (
    <small>
      {fault} {nextAttemptAt && `Next try: ${dateTime(nextAttemptAt)}.`}
    </small>
  ) : null;
