import type { ReportFilter } from "../../generated/api";
import { Icon } from "../../ui/Icon";

export interface Filtered {
  filter: ReportFilter;
}

/** Links to a report's every row. The parameters have the names of the GraphQL arguments. */
export function Downloads({ report, params }: { report: string; params: object }) {
  const query = new URLSearchParams(
    Object.entries(params).filter(([, value]) => value != null && value !== ""),
  ).toString();
  return (
    <>
      {[
        ["csv", "CSV"],
        ["xlsx", "Excel"],
      ].map(([format, text]) => (
        <a key={format} class="button quiet" download href={`/reports/${report}.${format}${query && "?"}${query}`}>
          <Icon name="download" />
          {text}
        </a>
      ))}
    </>
  );
}
