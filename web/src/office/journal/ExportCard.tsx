import { useFields } from "../../ui/Form";
import { Icon } from "../../ui/Icon";
import { Checkbox, SelectField } from "../../ui/fields";
import { Card } from "../../ui/layout";
import { dateOrders } from "../parts";

export interface Days {
  from: string;
  to: string;
}

const formats = {
  xlsx: { name: "Excel", file: "xlsx", layout: "", hint: "" },
  csv: { name: "CSV", file: "csv", layout: "", hint: "" },
  quickbooks: {
    name: "QuickBooks Online",
    file: "csv",
    layout: "QUICKBOOKS",
    hint: "Accounts and customers must have the same names there.",
  },
  xero: {
    name: "Xero",
    file: "csv",
    layout: "XERO",
    hint: "Set Xero's account codes in the chart of accounts first. Xero takes 300 lines in a file.",
  },
  ledger: { name: "Plain-text ledger", file: "ledger", layout: "", hint: "For hledger." },
};
type Format = keyof typeof formats;

export function ExportCard({ days }: { days: Days }) {
  const { values, bind } = useFields<{ format: Format; byDay: boolean; dateOrder: string }>({
    format: "xlsx",
    byDay: false,
    dateOrder: "",
  });
  const { file, layout, hint } = formats[values.format];
  const quickBooks = values.format === "quickbooks";
  const parameters = {
    ...days,
    layout,
    interval: values.byDay ? "DAY" : "",
    dateOrder: quickBooks ? values.dateOrder : "",
  };
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));
  return (
    <Card title="Export">
      <SelectField
        label="Format"
        hint={hint || undefined}
        options={Object.entries(formats).map(([format, { name }]) => [format as Format, name] as const)}
        {...bind("format")}
      />
      {quickBooks && (
        <SelectField
          label="Dates"
          options={[["", "As usual for the currency"], ...dateOrders]}
          {...bind("dateOrder")}
        />
      )}
      <Checkbox label="Sum each day into one entry" {...bind("byDay")} />
      <a class="button primary" download href={`/reports/journal.${file}?${query.toString()}`}>
        <Icon name="download" />
        Download
      </a>
    </Card>
  );
}
