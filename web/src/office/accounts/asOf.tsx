// The reports of how accounts stood at the end of one day.
import type { ComponentChildren } from "preact";
import { usePages } from "../../api/useQuery";
import { AccountAgeing, AccountDeposits } from "../../generated/api";
import { useParam } from "../../shell/router";
import { PagedTable } from "../../ui/Table";
import { DateField } from "../../ui/fields";
import { money, optional, today } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { Downloads } from "../insight/frame";
import { agedColumns } from "../insight/lists";
import { contractLink, customerLink, day, useFilter, wholeDate } from "../parts";
import { CustomerFilter } from "./CustomerFilter";

function useAsOf() {
  const [value, onChange] = useParam("asOf", today());
  const customer = useFilter("customer");
  const params = { asOf: wholeDate(value), customerId: optional(customer.value) };
  return { date: { name: "asOf", value, onChange }, customer, params };
}

interface ReportProps {
  title: string;
  subtitle: string;
  /** The name of its download. */
  report: string;
  filter: ReturnType<typeof useAsOf>;
  children: ComponentChildren;
}

const Report = ({ title, subtitle, report, filter, children }: ReportProps) => (
  <Page title={title} subtitle={subtitle} back={{ href: "/reports", label: "Reports" }}>
    <div class="filters">
      <DateField label="As of" {...filter.date} />
      <CustomerFilter {...filter.customer} />
    </div>
    <Card flush title="Largest first" actions={<Downloads report={report} params={filter.params} />}>
      {children}
    </Card>
  </Page>
);

export function Ageing() {
  const filter = useAsOf();
  const pages = usePages(AccountAgeing, filter.params, (data) => data.ageing);
  return (
    <Report
      title="Ageing"
      subtitle="What customers owed on any day, by days past the due date."
      report="ageing"
      filter={filter}
    >
      <PagedTable
        label="Ageing"
        pages={pages}
        empty={<Empty title="No customer owed anything" />}
        columns={agedColumns(pages.answer?.ageing.total)}
      />
    </Report>
  );
}

export function DepositsHeld() {
  const filter = useAsOf();
  const pages = usePages(AccountDeposits, filter.params, (data) => data.depositsHeld);
  return (
    <Report
      title="Deposits held"
      subtitle="Customers' money that was kept as security on any day."
      report="deposits-held"
      filter={filter}
    >
      <PagedTable
        label="Deposits held"
        pages={pages}
        empty={<Empty title="No deposit was held" />}
        columns={[
          { head: "Contract", cell: ({ contract }) => contractLink(contract), foot: "Total" },
          { head: "Customer", cell: ({ contract }) => customerLink(contract.customer) },
          { head: "Taken", minor: true, cell: (row) => day(row.takenOn) },
          { head: "Held", num: true, cell: (row) => money(row.held), foot: money(pages.answer?.depositsHeld.total) },
        ]}
      />
    </Report>
  );
}
