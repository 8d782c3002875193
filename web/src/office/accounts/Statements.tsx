import { useQuery } from "../../api/useQuery";
import { StatementMail } from "../../counter/mail/RecordMail";
import { AccountStatement } from "../../generated/api";
import { useParam } from "../../shell/router";
import { Icon } from "../../ui/Icon";
import { Table } from "../../ui/Table";
import { DateField } from "../../ui/fields";
import { isZero, money, moneySigned, optional, today } from "../../ui/format";
import { Card, Page, Stat } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { Downloads, queryString } from "../insight/frame";
import { ages } from "../insight/lists";
import { SendStatements } from "../mail/rounds";
import { amount, contractLink, day, useFilter, wholeDate } from "../parts";
import { CustomerFilter } from "./CustomerFilter";

export function Statements() {
  const [from, setFrom] = useParam("from", `${today().slice(0, 8)}01`);
  const [to, customer] = [useFilter("to"), useFilter("customer")];
  const dates = { from: wholeDate(from), to: wholeDate(to.value) };
  const id = optional(customer.value);
  return (
    <Page
      title="Statements"
      subtitle="A customer's account over any dates, with what is open and its age."
      back={{ href: "/reports", label: "Reports" }}
      actions={
        <>
          <Downloads report="statements" params={{ ...dates, customerId: id }} />
          {!id && <SendStatements {...dates} />}
          <a
            class="button primary"
            href={`/customers/${id ? `${id}/statement` : "statements"}${queryString(dates)}`}
            target="_blank"
          >
            <Icon name="download" />
            {id ? "PDF" : "All as one PDF"}
          </a>
        </>
      }
    >
      <div class="filters">
        <CustomerFilter {...customer} />
        <DateField label="From" name="from" value={from} onChange={setFrom} />
        <DateField label="To" {...to} />
      </div>
      {id ? (
        <Statement id={id} {...dates} />
      ) : (
        <Card>
          <Empty title="Choose a customer to see their statement">
            The downloads hold every customer who has a balance, a deposit, or anything in these dates.
          </Empty>
        </Card>
      )}
      {id && <StatementMail id={id} {...dates} />}
    </Page>
  );
}

function Statement(variables: { id: string; from?: string; to?: string }) {
  const query = useQuery(AccountStatement, variables, { debounce: 120 });
  return (
    <Loaded query={query}>
      {({ statement }) => (
        <>
          <div class="stats">
            <Stat label="Opening balance" value={moneySigned(statement.openingBalance)} />
            <Stat label="Closing balance" value={moneySigned(statement.closingBalance)} />
            {!isZero(statement.depositsHeld) && (
              <Stat label="Deposits held" value={moneySigned(statement.depositsHeld)} note="Not in the balance" />
            )}
          </div>
          <Card flush title="Activity">
            <Table
              label="Activity"
              rows={statement.lines}
              empty={<Empty title="Nothing happened in these dates" />}
              columns={[
                { head: "Date", cell: (line) => day(line.day) },
                {
                  head: "What",
                  cell: ({ description, reference, invoice, receipt }) => {
                    const path = invoice ? `/invoices/${invoice.id}` : receipt && `/receipts/${receipt.id}`;
                    return (
                      <>
                        {path ? <a href={path}>{description}</a> : description}
                        <small>{reference}</small>
                      </>
                    );
                  },
                },
                { head: "Contract", minor: true, cell: ({ contract }) => contract && contractLink(contract) },
                { head: "Amount", num: true, cell: (line) => money(line.amount) },
                { head: "Balance", num: true, cell: (line) => money(line.balance) },
              ]}
            />
          </Card>
          <Card flush title="By days past the due date">
            <Table
              label="Ageing"
              rows={[statement.ageing]}
              columns={ages.map(([age, head]) => ({
                head,
                num: true,
                cell: (aged: typeof statement.ageing) => amount(aged[age]),
              }))}
            />
          </Card>
        </>
      )}
    </Loaded>
  );
}
