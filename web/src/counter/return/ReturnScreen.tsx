import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { usePages, useQuery } from "../../api/useQuery";
import { ReturnCandidates, ReturnContract, type ReturnReceiptFragment } from "../../generated/api";
import { navigate, useParam } from "../../shell/router";
import { PagedTable } from "../../ui/Table";
import { dateTime } from "../../ui/format";
import { Card, useTitle } from "../../ui/layout";
import { StatusBadge } from "../../ui/nouns";
import { Empty, Loaded } from "../../ui/states";
import { lineNames } from "../contract/names";
import { useKept } from "../useKept";
import { Receipt } from "./Receipt";
import { ReturnForm } from "./ReturnForm";
import { Scan } from "./Scan";

export function ReturnScreen() {
  useTitle("Return");
  const [contractId] = useParam("contract");
  const [lineId] = useParam("line");
  const [customerId] = useParam("customer");
  const [receipt, setReceipt] = useKept<ReturnReceiptFragment | null>("receipt", (kept) => kept ?? null);
  const [scans, setScans] = useState(0);
  const page = useRef<HTMLDivElement>(null);

  const focusSearch = () => page.current?.querySelector("input")?.focus();

  useLayoutEffect(() => {
    if (contractId) setReceipt(() => null);
    else focusSearch();
  }, [contractId]);

  function posted(done: ReturnReceiptFragment) {
    navigate("/return", { replace: true });
    scrollTo(0, 0);
    setReceipt(() => done);
  }

  return (
    <div class="page return" ref={page}>
      <div class="scan">
        <h1>Return</h1>
        <Scan onScan={() => setScans(scans + 1)} />
      </div>
      {contractId ? (
        <Chosen
          key={contractId}
          contractId={contractId}
          lineId={lineId}
          scans={scans}
          onSearch={focusSearch}
          onPosted={posted}
        />
      ) : (
        <>
          {receipt && <Receipt receipt={receipt} onClose={() => setReceipt(() => null)} />}
          <OnRent customerId={customerId} />
        </>
      )}
    </div>
  );
}

function Chosen({ contractId, ...form }: { contractId: string } & Omit<Parameters<typeof ReturnForm>[0], "contract">) {
  const query = useQuery(ReturnContract, { id: contractId });
  return (
    <Loaded query={query}>
      {({ contract }) =>
        contract ? (
          <ReturnForm contract={contract} {...form} />
        ) : (
          <Card>
            <Empty title="There is no such contract">Scan the unit, or search for the customer.</Empty>
          </Card>
        )
      }
    </Loaded>
  );
}

function OnRent({ customerId }: { customerId: string }) {
  const filter = customerId ? { customerId } : { kind: "RENTAL" as const };
  const pages = usePages(ReturnCandidates, { filter: { status: "OPEN", ...filter } }, (data) => data.contracts);
  const only = customerId && !pages.loading && pages.page === 1 && pages.data?.length === 1 && pages.data[0]!.id;
  useLayoutEffect(() => {
    if (only) navigate(`/return?contract=${only}`, { replace: true });
  }, [only]);
  return (
    <Card
      flush
      title={customerId ? "Out with this customer" : "Out on rent"}
      actions={customerId && <a href="/return">Show all</a>}
    >
      <PagedTable
        label="Out on rent"
        pages={pages}
        href={(contract) => `/return?contract=${contract.id}`}
        empty={
          <Empty
            title="Nothing is out"
            action={
              <a class="button" href="/check-out">
                Check a unit out
              </a>
            }
          >
            Units appear here from check-out until they come back.
          </Empty>
        }
        columns={[
          { head: "Contract", cell: (contract) => <span class="nowrap">{contract.number}</span> },
          { head: "Units", cell: (contract) => lineNames(contract.lines.filter((line) => line.out)) },
          { head: "Customer", cell: (contract) => contract.customer.name },
          {
            head: "Out since",
            minor: true,
            cell: (contract) => <span class="nowrap">{dateTime(contract.startsAt)}</span>,
          },
          {
            head: "Due back",
            cell: (contract) => (
              <>
                <span class="nowrap">{dateTime(contract.dueBackAt)}</span>{" "}
                {(contract.overdue || contract.offRent) && <StatusBadge {...contract} status="OPEN" />}
              </>
            ),
          },
        ]}
      />
    </Card>
  );
}
