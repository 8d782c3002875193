import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import {
  OfficeCustomerContracts,
  OfficeCustomerPage,
  OfficeCustomers,
  OfficeDeleteCustomer,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { useOpen } from "../../ui/useOpen";
import { PagedTable } from "../../ui/Table";
import { SearchBox } from "../../ui/fields";
import { isNegative, moneySigned, optional, unsigned } from "../../ui/format";
import { Badge, Card, Menu, Page, Stat } from "../../ui/layout";
import { DueBack, StatusBadge } from "../../ui/nouns";
import { Empty } from "../../ui/states";
import { CustomerReceipts, OpenItems } from "../accounts/CustomerAccount";
import { InvoiceTable } from "../billing/Invoices";
import { CustomerLinks, CustomerMail } from "../mail/CustomerMail";
import { Ask, Found, amount, day } from "../parts";
import { CustomerAlerts, CustomerDetails } from "./CustomerDetails";
import { CustomerForm } from "./CustomerForm";

export function Customers() {
  const open = useOpen();
  const [text, setText] = useParam("q");
  const pages = usePages(OfficeCustomers, { text: optional(text) }, (data) => data.customers);
  return (
    <Page
      title="Customers"
      actions={
        can("COUNTER") && (
          <button class="button primary" onClick={open(CustomerForm, {})}>
            New customer
          </button>
        )
      }
    >
      <div class="toolbar">
        <SearchBox label="Name, number or phone" value={text} onChange={setText} />
      </div>
      <Card flush>
        <PagedTable
          label="Customers"
          pages={pages}
          href={({ id }) => `/customers/${id}`}
          empty={
            text ? (
              <Empty title="No customer matches">Try fewer letters.</Empty>
            ) : (
              <Empty title="No customers yet">They are added here, at check-out, or from a file when moving in.</Empty>
            )
          }
          columns={[
            {
              head: "Name",
              cell: (customer) => (
                <>
                  {customer.name} {customer.creditHold && <Badge tone="bad">On hold</Badge>}
                </>
              ),
            },
            { head: "Number", cell: (customer) => customer.number },
            { head: "Phone", cell: (customer) => customer.phone },
            { head: "Email", minor: true, cell: (customer) => customer.email },
            { head: "Balance", num: true, cell: (customer) => amount(customer.balanceDue) },
          ]}
        />
      </Card>
    </Page>
  );
}

export function CustomerPage({ id }: { id: string }) {
  const open = useOpen();
  const query = useQuery(OfficeCustomerPage, { id });
  const contracts = usePages(OfficeCustomerContracts, { id }, (data) => data.contracts);
  return (
    <Found query={query} pick={(data) => data.customer} noun="customer">
      {(customer) => (
        <Page
          title={customer.name}
          subtitle={customer.number}
          back={{ href: "/customers", label: "Customers" }}
          actions={
            can("COUNTER") && (
              <>
                <Menu
                  label="More"
                  items={[
                    ["Edit", open(CustomerForm, { customer })],
                    can("BILLING") &&
                      contracts.data?.length === 0 && [
                        "Delete",
                        open(Ask, {
                          verb: "Delete",
                          what: customer.name,
                          text: "It has never had a contract.",
                          leave: "/customers",
                          act: () => mutate(OfficeDeleteCustomer, { id }),
                        }),
                      ],
                  ]}
                />
                <a class="button" href={`/contracts/new?customer=${id}`}>
                  New recurring contract
                </a>
                <a class="button primary" href={`/check-out?customer=${id}`}>
                  Check out
                </a>
              </>
            )
          }
        >
          <CustomerAlerts customer={customer} />
          <div class="with-aside details">
            <div class="stack">
              <OpenItems id={id} />
              <Card flush title="Contracts">
                <PagedTable
                  label="Contracts"
                  pages={contracts}
                  href={(contract) => `/contracts/${contract.id}`}
                  empty={<Empty title="No contracts yet" />}
                  columns={[
                    { head: "Contract", cell: (contract) => <span class="nowrap">{contract.number}</span> },
                    {
                      head: "For",
                      minor: true,
                      cell: ({ lines }) => (
                        <>
                          {lines[0]?.equipment?.unitNumber} {lines[0]?.description}{" "}
                          {lines.length > 1 && <span class="muted">and {lines.length - 1} more</span>}
                        </>
                      ),
                    },
                    { head: "Status", cell: (contract) => <StatusBadge {...contract} /> },
                    { head: "Since", minor: true, cell: (contract) => day(contract.startsAt) },
                    { head: "Due back", cell: (contract) => <DueBack {...contract} /> },
                    { head: "Balance", num: true, cell: (contract) => amount(contract.balanceDue) },
                  ]}
                />
              </Card>
              <Card flush title="Invoices">
                <InvoiceTable
                  filter={{ customerId: id }}
                  first={10}
                  empty={<Empty title="Nothing is invoiced yet" />}
                />
              </Card>
              <CustomerReceipts id={id} />
              <CustomerMail id={id} />
            </div>
            <div class="stack">
              <Stat
                label={isNegative(customer.balanceDue) ? "In credit" : "Balance due"}
                value={moneySigned(unsigned(customer.balanceDue))}
                note={
                  <>
                    <a href={`/reports?show=balances-by-age&customer=${id}`}>By age</a> ·{" "}
                    <a href={`/reports?show=revenue&customer=${id}`}>Revenue</a> ·{" "}
                    <a href={`/reports?show=usage&customer=${id}`}>Usage</a>
                  </>
                }
              />
              <CustomerDetails customer={customer} />
              <CustomerLinks id={id} />
            </div>
          </div>
        </Page>
      )}
    </Found>
  );
}
