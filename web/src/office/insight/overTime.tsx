// The charts that the dashboard and the reports share.
import type {
  ReportInterval,
  ReportRevenueFragment,
  ReportRevenueOverTimeQuery,
  ReportUtilisationOverTimeQuery,
} from "../../generated/api";
import { date, money, quantity } from "../../ui/format";
import { Columns } from "../charts/Columns";

interface Span {
  from: string;
  to: string;
}

const named = (day: string, parts: Intl.DateTimeFormatOptions) =>
  new Date(day).toLocaleDateString("en", { timeZone: "UTC", ...parts });

export const spanName = ({ from, to }: Span) => (from === to ? date(from) : `${date(from)} – ${date(to)}`);

/** A row's name, and the shorter one for a chart's axis. */
export const namesOf = (row: Span, interval: ReportInterval) =>
  interval === "MONTH"
    ? { name: named(row.from, { month: "short", year: "numeric" }), mark: named(row.from, { month: "short" }) }
    : { name: (interval === "WEEK" ? "From " : "") + date(row.from), mark: date(row.from).replace(/,? \d+$/, "") };

export const percent = (value: string | null) => (value === null ? quantity(value) : `${quantity(value, 1)}%`);

export const revenueParts = [
  ["rent", "Rent", "green"],
  ["base", "Base", "mint"],
  ["overage", "Overage", "amber"],
  ["minimums", "Minimums", "blue"],
  ["fees", "Fees", "grey"],
  ["credits", "Credits", "red"],
] as const;

export function RevenueChart({
  report,
  interval,
}: {
  report: ReportRevenueOverTimeQuery["revenue"];
  interval: ReportInterval;
}) {
  return (
    <Columns
      label={`Revenue before tax, ${spanName(report)}: ${money(report.total.net)} in all`}
      columns={report.rows.map((row) => ({ ...namesOf(row, interval), figures: row.revenue }))}
      whole={{ name: "In all", figures: report.total }}
      series={revenueParts.map(([part, name, colour]) => ({
        name,
        colour,
        value: (revenue: ReportRevenueFragment) => revenue[part],
      }))}
      format={money}
    />
  );
}

export function UtilisationChart({
  report,
  interval,
}: {
  report: ReportUtilisationOverTimeQuery["utilisation"];
  interval: ReportInterval;
}) {
  return (
    <Columns
      label={`Utilisation, ${spanName(report)}: ${percent(report.total.percent)} on average`}
      columns={report.rows.map((row) => ({ ...namesOf(row, interval), figures: row.utilisation }))}
      whole={{ name: "On average", figures: report.total }}
      series={[{ name: "Time out on contracts", colour: "blue", value: (utilisation) => utilisation.percent }]}
      format={percent}
      unit="%"
    />
  );
}
