import { useQuery } from "../../api/useQuery";
import { ReportTax, type ReportTaxRowFragment } from "../../generated/api";
import { type Column, Table } from "../../ui/Table";
import { date, money, moneySigned, quantity } from "../../ui/format";
import { Card, Stat } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { Downloads, type Filtered } from "../insight/frame";
import { amount } from "../parts";

const columns: Column<ReportTaxRowFragment>[] = [
  {
    head: "Component",
    cell: ({ code, component, percent }) => (
      <>
        {component} {quantity(percent)}%{code && <small>{code}</small>}
      </>
    ),
  },
  { head: "Taxable", num: true, cell: (row) => money(row.taxable) },
  { head: "Exempt", num: true, minor: true, cell: (row) => amount(row.exempt) },
  { head: "Tax", num: true, cell: (row) => money(row.tax) },
];

export function TaxReport({ filter }: Filtered) {
  const query = useQuery(ReportTax, { filter }, { debounce: 120 });
  return (
    <Loaded query={query}>
      {({ taxReport: report }) => (
        <>
          <div class="stats">
            <Stat label="Taxable" value={moneySigned(report.taxable)} />
            <Stat label="Exempt" value={moneySigned(report.exempt)} />
            <Stat label="With no tax code" value={moneySigned(report.untaxed)} />
            <Stat label="Tax" value={moneySigned(report.tax)} />
          </div>
          <Card
            flush
            title={`${date(report.from)} to ${date(report.to)}`}
            actions={<Downloads report="tax" params={filter} />}
          >
            <Table
              label="Tax by code"
              rows={report.rows}
              columns={columns}
              empty={<Empty title="Nothing with a tax code was invoiced" />}
            />
          </Card>
          {report.components.length < report.rows.length && (
            <Card flush title="Across all codes">
              <Table label="Tax across all codes" rows={report.components} columns={columns} />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}
