import { usePages } from "../../api/useQuery";
import { ContractInvoices, type ContractWholeFragment } from "../../generated/api";
import { can } from "../../shell/session";
import { PagedTable } from "../../ui/Table";
import { date, money, period } from "../../ui/format";
import { Badge, Card } from "../../ui/layout";
import { invoicePdf, purposeOf } from "../../ui/nouns";
import { Empty } from "../../ui/states";
import { ReverseCharge } from "./billingDialogs";
import { useOpen } from "../../ui/useOpen";
import { ChargeRow } from "./ChargeRow";
import { Money } from "./Money";

/** A contract's invoices, the charges that wait for the next one, and its payments. */
export function Account({ contract }: { contract: ContractWholeFragment }) {
  const open = useOpen();
  const pages = usePages(ContractInvoices, { id: contract.id }, (data) => data.invoices);
  return (
    <>
      {contract.waitingCharges.length > 0 && (
        <Card flush title="Waiting for the next invoice">
          {contract.waitingCharges.map((charge) => (
            <ChargeRow key={charge.id} charge={charge} withCause>
              {/* The next bill would only make a reversed difference again. Changing the fact takes it back. */}
              {can("BILLING") && !charge.restatementCause && (
                <button class="button small" onClick={open(ReverseCharge, { chargeId: charge.id! })}>
                  Reverse
                </button>
              )}
            </ChargeRow>
          ))}
        </Card>
      )}
      <Card flush title="Invoices">
        <PagedTable
          label="Invoices"
          pages={pages}
          href={(invoice) => `/invoices/${invoice.id}`}
          empty={<Empty title="Nothing is invoiced yet" />}
          columns={[
            { head: "Number", cell: (invoice) => <span class="nowrap">{invoice.number}</span> },
            { head: "Date", cell: (invoice) => date(invoice.issuedOn) },
            {
              head: "For",
              cell: (invoice) => (
                <>
                  {purposeOf(invoice)} {invoice.overdue && <Badge tone="bad">Overdue</Badge>}
                  <small>{period(invoice.periodStart, invoice.periodEnd)}</small>
                </>
              ),
            },
            { head: "Total", num: true, cell: (invoice) => money(invoice.total) },
            { head: "Open", num: true, cell: (invoice) => money(invoice.balanceDue) },
            {
              head: "PDF",
              hideHead: true,
              num: true,
              cell: ({ id, number }) => (
                <a href={invoicePdf(id)} target="_blank" aria-label={`PDF of ${number}`}>
                  PDF
                </a>
              ),
            },
          ]}
        />
      </Card>
      <Money contract={contract} />
    </>
  );
}
