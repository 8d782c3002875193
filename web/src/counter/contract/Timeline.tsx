import { usePages } from "../../api/useQuery";
import { ContractTimeline } from "../../generated/api";
import { Pager } from "../../ui/Table";
import { dateTime } from "../../ui/format";
import { Card } from "../../ui/layout";
import { Loaded } from "../../ui/states";

export function Timeline({ id }: { id: string }) {
  const pages = usePages(ContractTimeline, { id }, (data) => data.contract?.timeline);
  return (
    <Card flush title="Timeline">
      <Loaded query={pages}>
        {(events) => (
          <ol class="timeline" aria-label="Timeline">
            {events.map(({ id, kind, at, summary, recordedBy, invoice }) => (
              <li key={id} class={kind.startsWith("READING") ? undefined : "major"}>
                <time dateTime={at}>{dateTime(at)}</time>
                <p>{invoice ? <a href={`/invoices/${invoice.id}`}>{summary}</a> : summary}</p>
                <small class="minor">{recordedBy}</small>
              </li>
            ))}
          </ol>
        )}
      </Loaded>
      <Pager pages={pages} />
    </Card>
  );
}
