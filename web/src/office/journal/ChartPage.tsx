import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { type AccountPurpose, JournalChart, type JournalChartQuery, JournalSaveChart } from "../../generated/api";
import { Form, useFields } from "../../ui/Form";
import { TextField } from "../../ui/fields";
import { words } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { Loaded } from "../../ui/states";
import { toast } from "../../ui/toast";

type Chart = JournalChartQuery["chartOfAccounts"];

const groups: [title: string, purposes: AccountPurpose[]][] = [
  ["Balances", ["RECEIVABLE", "DEPOSITS_HELD", "BAD_DEBTS", "OPENING_BALANCES"]],
  ["Payment methods", ["PAYMENT_METHOD"]],
  ["Tax", ["TAX"]],
  ["Sales on lines that name no account", ["SALES"]],
  ["Sales on lines that name one", ["SALES_ACCOUNT"]],
];

function labelOf({ purpose, key, component }: Chart["accounts"][number]) {
  switch (purpose) {
    case "PAYMENT_METHOD":
      return key || "No method stated";
    case "TAX":
      return component ? `${key}, ${component}` : key;
    case "SALES":
      return words(key);
    case "SALES_ACCOUNT":
      return key;
    default:
      return words(purpose);
  }
}

export function ChartPage() {
  const query = useQuery(JournalChart, {});
  return (
    <Page
      narrow
      title="Chart of accounts"
      back={{ href: "/journal", label: "Journal" }}
      subtitle="Give each the name or code that the accountant uses. Closed days keep the accounts that they had."
    >
      <Loaded query={query}>{(data) => <ChartForm chart={data.chartOfAccounts} />}</Loaded>
    </Page>
  );
}

function ChartForm({ chart }: { chart: Chart }) {
  const { values, set, bind } = useFields({
    xeroTaxRate: chart.xeroTaxRate,
    accounts: chart.accounts.map((row) => ({ ...row, account: row.account === row.defaultAccount ? "" : row.account })),
  });
  async function save() {
    const accounts = values.accounts.map(({ purpose, key, component, account }) => ({
      purpose,
      key,
      component,
      account,
    }));
    await mutate(JournalSaveChart, { input: { accounts, xeroTaxRate: values.xeroTaxRate } });
    toast("Accounts saved.");
  }
  const fieldsFor = (purposes: AccountPurpose[]) =>
    values.accounts.flatMap((row, i) =>
      purposes.includes(row.purpose) ? (
        <TextField
          key={i}
          label={labelOf(row)}
          name={`accounts.${i}.account`}
          placeholder={row.defaultAccount}
          value={row.account}
          onChange={(account) => set({ accounts: values.accounts.with(i, { ...row, account }) })}
        />
      ) : (
        []
      ),
    );
  return (
    <div class="save-bar">
      <Form submit="Save accounts" onSubmit={save}>
        {groups.map(([title, purposes]) => {
          const fields = fieldsFor(purposes);
          return (
            fields.length > 0 && (
              <Card key={title} title={title}>
                <div class="fields accounts">{fields}</div>
              </Card>
            )
          );
        })}
        <Card title="Xero">
          <TextField
            label="Tax rate for every line"
            hint="The name in Xero of the rate that adds no tax. The journal has lines of its own for tax."
            {...bind("xeroTaxRate")}
          />
        </Card>
      </Form>
    </div>
  );
}
