import type { ReportFilter } from "../../generated/api";
import { Icon } from "../../ui/Icon";

export interface Filtered {
  filter: ReportFilter;
}

/** The end of a URL, from its question mark on. Empty parameters are left out. */
export function queryString(params: object) {
  const query = new URLSearchParams(Object.entries(params).filter(([, value]) => value != null && value !== ""));
  return query.size > 0 ? `?${query.toString()}` : "";
}

/** Links to a report's every row. The parameters have the names of the GraphQL arguments. */
export function Downloads({ report, params }: { report: string; params: object }) {
  return (
    <>
      {[
        ["csv", "CSV"],
        ["xlsx", "Excel"],
      ].map(([format, text]) => (
        <a key={format} class="button quiet" download href={`/reports/${report}.${format}${queryString(params)}`}>
          <Icon name="download" />
          {text}
        </a>
      ))}
    </>
  );
}
