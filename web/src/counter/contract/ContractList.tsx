import { usePages, useQuery } from "../../api/useQuery";
import { type ContractFilter, ContractRows, CounterCategories } from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { PagedTable } from "../../ui/Table";
import { SearchBox, SelectField } from "../../ui/fields";
import { date, isZero, money, optional, words } from "../../ui/format";
import { Badge, Card, Page, Tabs } from "../../ui/layout";
import { DueBack, StatusBadge } from "../../ui/nouns";
import { Empty } from "../../ui/states";
import { lineNames } from "./names";

const views: [id: string, label: string, filter: ContractFilter][] = [
  ["all", "All", {}],
  ["open", "Open", { status: "OPEN" }],
  ["overdue", "Overdue", { overdue: true }],
  ["held", "On hold", { onHold: true }],
  ["balance", "With a balance", { withBalance: true }],
  ["reserved", "Reserved", { reserved: true }],
  ["drafts", "Drafts", { status: "DRAFT" }],
  ["ended", "Ended", { status: "ENDED" }],
];

export function ContractList() {
  const [text, setText] = useParam("q");
  const [view, setView] = useParam("show", "all");
  const [kind, setKind] = useParam<"" | "RENTAL" | "RECURRING">("kind");
  const [category, setCategory] = useParam("category");
  const categories = useQuery(CounterCategories, {}).data?.contractCategories ?? [];
  const filter = {
    ...views.find(([id]) => id === view)?.[2],
    text: optional(text),
    kind: kind || undefined,
    category: optional(category),
  };
  const pages = usePages(ContractRows, { filter }, (data) => data.contracts);
  const actions = can("COUNTER") && (
    <>
      <a class="button" href="/contracts/new">
        New recurring contract
      </a>
      <a class="button primary" href="/check-out">
        Check out a rental
      </a>
    </>
  );
  return (
    <Page title="Contracts" actions={actions}>
      <div class="toolbar">
        <SearchBox label="Number, PO or customer" value={text} onChange={setText} />
        <Tabs label="Show" value={view} onChange={setView} options={views.map(([id, label]) => [id, label] as const)} />
        <SelectField
          label="Kind"
          hideLabel
          name="kind"
          value={kind}
          onChange={setKind}
          options={[
            ["", "Both kinds"],
            ["RENTAL", "Rentals"],
            ["RECURRING", "Recurring"],
          ]}
        />
        {categories.length > 0 && (
          <SelectField
            label="Category"
            hideLabel
            name="category"
            value={category}
            onChange={setCategory}
            options={[["", "All categories"], ...categories.map((name) => [name, name] as const)]}
          />
        )}
      </div>
      <Card flush>
        <PagedTable
          label="Contracts"
          pages={pages}
          href={(contract) => `/contracts/${contract.id}`}
          empty={
            text || kind || category || view !== "all" ? (
              <Empty title="No contract matches">Try fewer letters, or show all.</Empty>
            ) : (
              <Empty title="No contracts yet">
                A rental begins at check-out. Copiers, leases and support go on a recurring contract.
              </Empty>
            )
          }
          columns={[
            { head: "Contract", cell: (contract) => <span class="nowrap">{contract.number}</span> },
            { head: "Customer", cell: (contract) => contract.customer.name },
            {
              head: "For",
              cell: (contract) => (contract.isSale ? "Goods and services" : lineNames(contract.lines)),
            },
            { head: "Kind", minor: true, cell: (contract) => (contract.isSale ? "Sale" : words(contract.kind)) },
            {
              head: "Status",
              cell: (contract) => (
                <>
                  <StatusBadge {...contract} /> {contract.holdReason && <Badge tone="warn">On hold</Badge>}
                </>
              ),
            },
            { head: "Since", minor: true, cell: (contract) => <span class="nowrap">{date(contract.startsAt)}</span> },
            { head: "Due back", cell: (contract) => <DueBack {...contract} /> },
            {
              head: "Next bill",
              minor: true,
              cell: (contract) => <span class="nowrap">{date(contract.nextBillOn)}</span>,
            },
            {
              head: "Balance",
              num: true,
              cell: ({ balanceDue }) => (
                <span class={isZero(balanceDue) ? "muted" : undefined}>{money(balanceDue)}</span>
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
