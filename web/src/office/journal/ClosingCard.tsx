import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { JournalClose, JournalClosings, JournalReopen } from "../../generated/api";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { DateField, TextField } from "../../ui/fields";
import { date, dateTime } from "../../ui/format";
import { Card } from "../../ui/layout";
import { Loaded } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";

/** suggested is the day that the dialog offers to close through. */
export function ClosingCard({ suggested }: { suggested: string }) {
  const open = useOpen();
  const query = useQuery(JournalClosings, {});
  return (
    <Card title="Closing date">
      <Loaded query={query}>
        {({ journalClosings: [latest] }) => (
          <>
            {latest ? (
              <p>
                Closed through <strong>{date(latest.through)}</strong>
                <br />
                <small>
                  by {latest.closedBy}, {dateTime(latest.closedAt)}
                </small>
              </p>
            ) : (
              <p class="muted">No day is closed. Close a month when you hand it to the accountant.</p>
            )}
            <div class="row">
              {can("BILLING") && (
                <button class="button" onClick={open(Close, { suggested })}>
                  Close a month
                </button>
              )}
              {can("ADMIN") && latest && (
                <button class="button quiet" onClick={open(Reopen, { through: latest.through })}>
                  Reopen
                </button>
              )}
            </div>
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Close({ suggested, onClose }: Closable & { suggested: string }) {
  const { values, bind } = useFields({ through: suggested });
  return (
    <FormDialog
      title="Close the journal"
      submit="Close these days"
      done="The journal is closed."
      onClose={onClose}
      onSubmit={() => mutate(JournalClose, { input: values })}
    >
      <DateField label="Through" required {...bind("through")} />
      <p>
        Nothing can be dated on or before this day afterwards, and these days keep the accounts and customer names that
        they have now. Set the chart of accounts first.
      </p>
    </FormDialog>
  );
}

function Reopen({ through, onClose }: Closable & { through: string }) {
  const { values, bind } = useFields({ reason: "" });
  return (
    <FormDialog
      danger
      title={`Take back the closing of ${date(through)}?`}
      submit="Reopen"
      done="Those days are open again."
      onClose={onClose}
      onSubmit={() => mutate(JournalReopen, { input: { through, ...values } })}
    >
      <p>Their export may then differ from the one that the accountant has.</p>
      <TextField label="Reason" required {...bind("reason")} />
    </FormDialog>
  );
}
