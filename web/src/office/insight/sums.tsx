// The reports that sum a range of days.
import { useQuery } from "../../api/useQuery";
import {
  type AllowanceSide,
  type MeterKind,
  type ReportInterval,
  ReportRanking,
  ReportRevenueByGroup,
  type ReportRevenueFragment,
  ReportRevenueOverTime,
  ReportUsageOverTime,
  ReportUtilisationByClass,
  ReportUtilisationOverTime,
  type RevenueGrouping,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { Table } from "../../ui/Table";
import { isZero, money, quantity, words } from "../../ui/format";
import { Card, Tabs } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { Bars } from "../charts/Bars";
import { Columns } from "../charts/Columns";
import { amount, inWords } from "../parts";
import { Downloads, type Filtered } from "./frame";
import { RevenueChart, UtilisationChart, namesOf, percent, revenueParts, spanName } from "./overTime";

function useInterval() {
  const [interval, setInterval] = useParam<ReportInterval>("interval", "MONTH");
  return [
    interval,
    <Tabs
      label="Interval"
      value={interval}
      onChange={setInterval}
      options={inWords<ReportInterval>(["DAY", "WEEK", "MONTH"])}
    />,
  ] as const;
}

function RevenueTable({
  head,
  rows,
  total,
}: {
  head: string;
  rows: { label: string; revenue: ReportRevenueFragment }[];
  total: ReportRevenueFragment;
}) {
  const parts = [...revenueParts, ["net", "Revenue"], ["tax", "Tax"], ["gross", "Invoiced"]] as const;
  return (
    <Table
      label="Revenue"
      rows={rows}
      empty={<Empty title="Nothing was invoiced in these dates" />}
      columns={[
        { head, cell: (row) => <span class="nowrap">{row.label || "None"}</span>, foot: "Total" },
        ...parts.map(([part, head]) => ({
          head,
          num: true,
          minor: part === "tax" || part === "gross",
          cell: (row: (typeof rows)[number]) => amount(row.revenue[part]),
          foot: money(total[part]),
        })),
      ]}
    />
  );
}

export function Revenue({ filter }: Filtered) {
  const [interval, intervals] = useInterval();
  const [groupBy, setGroupBy] = useParam<RevenueGrouping | "">("by");
  const overTime = useQuery(ReportRevenueOverTime, { filter, interval });
  const grouped = useQuery(ReportRevenueByGroup, groupBy ? { filter, groupBy } : null);
  const report = overTime.data?.revenue;
  const groupings = (
    <Tabs
      label="Rows"
      value={groupBy}
      onChange={setGroupBy}
      options={[["", "Date"], ...inWords<RevenueGrouping>(["CLASS", "CUSTOMER", "SALES_ACCOUNT"])]}
    />
  );
  return (
    <>
      <Card title={report ? spanName(report) : "Over time"} actions={intervals}>
        <Loaded query={overTime}>{({ revenue }) => <RevenueChart report={revenue} interval={interval} />}</Loaded>
      </Card>
      <Card
        flush
        title="In figures"
        actions={
          <>
            {groupings}
            <Downloads report="revenue" params={{ ...filter, ...(groupBy ? { groupBy } : { interval }) }} />
          </>
        }
      >
        {groupBy ? (
          <Loaded query={grouped}>
            {({ revenue: { rows, others, total } }) => (
              <RevenueTable
                head={words(groupBy)}
                total={total}
                rows={isZero(others.net) ? rows : [...rows, { label: "All others", revenue: others }]}
              />
            )}
          </Loaded>
        ) : (
          report && (
            <RevenueTable
              head={words(interval)}
              total={report.total}
              rows={report.rows.map((row) => ({ ...row, label: namesOf(row, interval).name }))}
            />
          )
        )}
      </Card>
    </>
  );
}

function Ranking({ filter, kind, side }: Filtered & { kind: MeterKind; side: AllowanceSide }) {
  const query = useQuery(ReportRanking, { filter, kind, side });
  const title = `Most ${side.toLowerCase()} their allowance`;
  return (
    <Card title={title} actions={<Downloads report="allowance-ranking" params={{ ...filter, kind, side }} />}>
      <Loaded query={query}>
        {({ allowanceRanking: rows }) =>
          rows.length === 0 ? (
            <Empty title={`No customer is ${side.toLowerCase()}`} />
          ) : (
            <Bars
              label={title}
              colour={side === "OVER" ? "amber" : "mint"}
              bars={rows.map(({ customer, usage }) => ({
                name: customer.name,
                detail: usage.percent ? percent(usage.percent) : "",
                href: `/customers/${customer.id}`,
                value: usage.difference,
                text: quantity(usage.difference),
              }))}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

export function Usage({ filter }: Filtered) {
  const [interval, intervals] = useInterval();
  const [kind, setKind] = useParam<MeterKind | "">("kind");
  const query = useQuery(ReportUsageOverTime, { filter, interval });
  return (
    <Loaded query={query}>
      {({ usage }) => {
        const series = usage.series.find((each) => each.kind === kind) ?? usage.series[0];
        if (!series)
          return (
            <Card flush>
              <Empty title="No meter was charged in these dates" />
            </Card>
          );
        const { rows, total } = series;
        const kinds = (
          <Tabs
            label="Kind of meter"
            value={series.kind}
            onChange={setKind}
            options={inWords(usage.series.map((each) => each.kind))}
          />
        );
        return (
          <>
            <Card
              title={spanName(usage)}
              actions={
                <>
                  {kinds}
                  {intervals}
                </>
              }
            >
              <Columns
                beside
                label="Usage against allowance"
                format={quantity}
                whole={{ name: "In all", figures: total }}
                columns={rows.map((row) => ({ ...namesOf(row, interval), figures: row.usage }))}
                series={[
                  { name: "Used", colour: "green", value: (usage) => usage.used },
                  { name: "Included", colour: "grey", value: (usage) => usage.included },
                ]}
              />
            </Card>
            <div class="columns">
              <Ranking filter={filter} kind={series.kind} side="OVER" />
              <Ranking filter={filter} kind={series.kind} side="UNDER" />
            </div>
            <Card flush title="In figures" actions={<Downloads report="usage" params={{ ...filter, interval }} />}>
              <Table
                label="Usage"
                rows={rows}
                columns={[
                  { head: words(interval), cell: (row) => namesOf(row, interval).name, foot: "Total" },
                  ...(
                    [
                      ["used", "Used", quantity],
                      ["included", "Included", quantity],
                      ["difference", "Over or under", quantity],
                      ["percent", "Of allowance", percent],
                      ["amount", "Charged", money],
                    ] as const
                  ).map(([part, head, format]) => ({
                    head,
                    num: true,
                    cell: (row: (typeof rows)[number]) => format(row.usage[part]),
                    foot: format(total[part]),
                  })),
                ]}
              />
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}

export function Utilisation({ filter }: Filtered) {
  const [interval, intervals] = useInterval();
  const overTime = useQuery(ReportUtilisationOverTime, { filter, interval });
  const byClass = useQuery(ReportUtilisationByClass, { filter });
  return (
    <>
      <Card
        title={overTime.data ? spanName(overTime.data.utilisation) : "Over time"}
        actions={
          <>
            {intervals}
            <Downloads report="utilisation" params={{ ...filter, interval }} />
          </>
        }
      >
        <Loaded query={overTime}>
          {({ utilisation }) => <UtilisationChart report={utilisation} interval={interval} />}
        </Loaded>
      </Card>
      <Card title="By class" actions={<Downloads report="utilisation-by-class" params={filter} />}>
        <Loaded query={byClass}>
          {({ utilisationByClass: rows }) =>
            rows.length === 0 ? (
              <Empty title="No unit was in the fleet in these dates" />
            ) : (
              <Bars
                label="Utilisation by class"
                colour="blue"
                most={100}
                bars={rows.map(({ label, utilisation: { daysOut, daysInFleet, percent: value } }) => ({
                  name: label || "No class",
                  detail: `${quantity(daysOut)} of ${quantity(daysInFleet)} days`,
                  value,
                  text: percent(value),
                }))}
              />
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
