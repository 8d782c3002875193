import { useQuery } from "../../api/useQuery";
import {
  OfficeDashboard,
  ReportMissing,
  ReportOverdue,
  ReportRevenueOverTime,
  ReportUnbilled,
  ReportUtilisationOverTime,
} from "../../generated/api";
import { can } from "../../shell/session";
import { Table } from "../../ui/Table";
import { date, isZero, money, moneySigned, plural } from "../../ui/format";
import { Badge, Card, Page, Stat } from "../../ui/layout";
import { Empty, Loaded, Notice } from "../../ui/states";
import { Bars } from "../charts/Bars";
import { tally } from "../parts";
import { RevenueChart, UtilisationChart, percent } from "./overTime";

const interval = "MONTH";
const first = 5;

const more = (report: string, text: string) => (
  <a class="button quiet" href={`/reports?show=${report}`}>
    {text}
  </a>
);

export function Dashboard() {
  const headline = useQuery(OfficeDashboard, {});
  const revenue = useQuery(ReportRevenueOverTime, { interval });
  const utilisation = useQuery(ReportUtilisationOverTime, { interval });
  const unbilled = useQuery(ReportUnbilled, { first: first + 1 });
  const overdue = useQuery(ReportOverdue, { first });
  const missing = useQuery(ReportMissing, { first });
  const now = headline.data?.dashboard;
  const titled = (title: string, count = 0) => (
    <>
      {title} {count > 0 && <Badge tone="warn">{tally(count)}</Badge>}
    </>
  );
  return (
    <Page title="Dashboard" subtitle={now && date(now.today)}>
      {now?.unitsInFleet === 0 && can("BILLING") && (
        <Notice>
          There is no fleet yet. Add <a href="/classes/new">a product class</a> and <a href="/equipment/new">a unit</a>,
          or <a href="/import/move-in">move in from files</a>.
        </Notice>
      )}
      <Loaded query={headline}>
        {({ dashboard: now }) => (
          <div class="stats">
            <Stat
              label="Revenue this month"
              value={moneySigned(now.revenueThisMonth)}
              note={`${moneySigned(now.revenueLastMonth)} last month`}
            />
            <Stat
              label="Unbilled overage"
              value={moneySigned(now.unbilledOverage)}
              note="Earned on the latest readings"
            />
            <Stat
              label="Owed by customers"
              value={moneySigned(now.balanceDue)}
              note={`${moneySigned(now.balanceOverdue)} past due`}
            />
            <Stat
              label="Fleet out now"
              value={percent(now.percentOut)}
              note={`${tally(now.unitsOut)} of ${plural(now.unitsInFleet, "unit")}`}
            />
          </div>
        )}
      </Loaded>
      <div class="board">
        <Card title="Revenue before tax" actions={more("revenue", "Report")}>
          <Loaded query={revenue}>
            {({ revenue }) =>
              revenue.rows.every((row) => isZero(row.revenue.net)) ? (
                <Empty title="Nothing was invoiced in the last twelve months" />
              ) : (
                <RevenueChart report={revenue} interval={interval} />
              )
            }
          </Loaded>
        </Card>
        <Card title="Largest unbilled overage" actions={more("unbilled-overage", "See all")}>
          <Loaded query={unbilled}>
            {({ unbilledOverage: { nodes } }) =>
              nodes.length === 0 ? (
                <Empty title="No overage waits to be billed" />
              ) : (
                <Bars
                  label="Unbilled overage"
                  colour="amber"
                  bars={nodes.map((row) => ({
                    name: row.customer.name,
                    detail: `${row.equipment?.unitNumber ?? ""} ${row.meterName}`,
                    href: `/contracts/${row.contract.id}`,
                    value: row.amount,
                    text: money(row.amount),
                  }))}
                />
              )
            }
          </Loaded>
        </Card>
        <div>
          <Card title="Utilisation of the fleet" actions={more("utilisation", "Report")}>
            <Loaded query={utilisation}>
              {({ utilisation }) =>
                isZero(utilisation.total.daysOut) ? (
                  <Empty title="No unit has been out yet" />
                ) : (
                  <UtilisationChart report={utilisation} interval={interval} />
                )
              }
            </Loaded>
          </Card>
        </div>
        <div class="stack">
          <Card
            flush
            title={titled("Overdue returns", now?.overdueReturns)}
            actions={more("overdue-returns", "See all")}
          >
            <Loaded query={overdue}>
              {({ overdueReturns }) => (
                <Table
                  label="Overdue returns"
                  rows={overdueReturns.nodes}
                  href={(row) => `/contracts/${row.contract.id}`}
                  empty={<Empty title="Nothing is overdue" />}
                  columns={[
                    {
                      head: "Unit",
                      cell: (row) => (
                        <>
                          {row.equipment?.unitNumber ?? row.contract.number}
                          <small>{row.customer.name}</small>
                        </>
                      ),
                    },
                    {
                      head: "Late by",
                      num: true,
                      cell: (row) => (
                        <>
                          {row.daysOverdue ? plural(row.daysOverdue, "day") : "Under a day"}
                          <small>{row.customer.phone}</small>
                        </>
                      ),
                    },
                  ]}
                />
              )}
            </Loaded>
          </Card>
          <Card
            flush
            title={titled("Missing readings", now?.missingReadings)}
            actions={more("missing-readings", "See all")}
          >
            <Loaded query={missing}>
              {({ missingReadings }) => (
                <Table
                  label="Missing readings"
                  rows={missingReadings.nodes}
                  empty={<Empty title="Every meter has been read" />}
                  href={({ equipment }) =>
                    can("COUNTER")
                      ? `/readings?q=${encodeURIComponent(equipment.unitNumber)}`
                      : `/equipment/${equipment.id}`
                  }
                  columns={[
                    {
                      head: "Meter",
                      cell: (row) => (
                        <>
                          {row.equipment.unitNumber} {row.meter.name}
                          <small>{row.customer.name}</small>
                        </>
                      ),
                    },
                    {
                      head: "Unread for",
                      num: true,
                      cell: (row) => (
                        <>
                          {plural(row.daysUnread, "day")}
                          <small>{row.missing ? "A bill is due" : "Stale"}</small>
                        </>
                      ),
                    },
                  ]}
                />
              )}
            </Loaded>
          </Card>
        </div>
      </div>
    </Page>
  );
}
