import { useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  CashUpCount,
  type CashUpLineFragment,
  CashUpOfDay,
  type CashUpOfDayQuery,
  type CashUpTakingsFragment,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { type Column, Table } from "../../ui/Table";
import { DateField, NumberField, SelectField, TextField } from "../../ui/fields";
import { date, dateTime, isNegative, isZero, money, moneySigned, today, unsigned } from "../../ui/format";
import { Badge, Card, Page, Stat, Tabs } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { Downloads } from "../insight/frame";
import { amount, tally, wholeDate } from "../parts";

type CashUp = CashUpOfDayQuery["cashUp"];

export function CashUpPage() {
  const open = useOpen();
  const [chosen, choose] = useParam("day");
  const day = wholeDate(chosen) ?? today();
  const query = useQuery(CashUpOfDay, { day });
  const cashUp = query.data?.cashUp;
  return (
    <Page
      title="Cash-up"
      subtitle="The day's takings by method and clerk, and the cash that was counted."
      actions={
        can("COUNTER") &&
        cashUp && (
          <button class="button primary" onClick={open(Count, { cashUp })}>
            Count the cash
          </button>
        )
      }
    >
      <div class="filters one">
        <DateField label="Day" name="day" value={chosen || day} onChange={choose} />
      </div>
      <Loaded query={query}>
        {({ cashUp }) => (
          <>
            <div class="stats">
              <Stat label="Net takings" value={moneySigned(cashUp.total.net)} />
              {cashUp.methods.map(({ method, takings }) => (
                <Stat key={method} label={method ?? ""} value={moneySigned(takings.net)} />
              ))}
            </div>
            <Takings cashUp={cashUp} />
            <Counts cashUp={cashUp} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Takings({ cashUp }: { cashUp: CashUp }) {
  const [by, setBy] = useState<"rows" | "methods" | "clerks">("rows");
  const figure = (head: string, field: keyof CashUpTakingsFragment): Column<CashUpLineFragment> => ({
    head,
    num: true,
    minor: field !== "net",
    cell: (row) => amount(row.takings[field]),
    foot: money(cashUp.total[field]),
  });
  return (
    <Card
      flush
      title="Takings"
      actions={
        <>
          <Tabs
            label="Rows"
            value={by}
            onChange={setBy}
            options={[
              ["rows", "Both"],
              ["methods", "By method"],
              ["clerks", "By clerk"],
            ]}
          />
          <Downloads report="cash-up" params={{ from: cashUp.day }} />
        </>
      }
    >
      <Table
        label="Takings"
        rows={cashUp[by]}
        empty={<Empty title={`No money moved on ${date(cashUp.day)}`} />}
        columns={[
          by !== "clerks" && { head: "Method", cell: (row) => row.method, foot: "Total" },
          by !== "methods" && { head: "Clerk", cell: (row) => row.clerk, foot: by === "clerks" && "Total" },
          { head: "Receipts", num: true, minor: true, cell: (row) => tally(row.receipts) },
          figure("Payments", "payments"),
          figure("Deposits", "deposits"),
          figure("Refunds", "refunds"),
          figure("Voids", "voids"),
          figure("Net", "net"),
        ]}
      />
    </Card>
  );
}

function Difference({ difference }: { difference: string }) {
  if (isZero(difference)) return <Badge tone="good">Agrees</Badge>;
  const short = isNegative(difference);
  return (
    <Badge tone={short ? "bad" : "warn"}>
      {money(unsigned(difference))} {short ? "short" : "over"}
    </Badge>
  );
}

const allCash = "All the cash";

function Counts({ cashUp }: { cashUp: CashUp }) {
  return (
    <Card flush title="Counted cash">
      <Table
        label="Counted cash"
        rows={cashUp.counts}
        empty={<Empty title="The cash has not been counted" />}
        columns={[
          {
            head: "Drawer",
            cell: (count) => (
              <>
                {count.clerk ?? allCash}
                <small>
                  {count.countedBy}, {dateTime(count.countedAt)}
                </small>
                {count.note && <small>{count.note}</small>}
              </>
            ),
          },
          { head: "Float", num: true, minor: true, cell: (count) => money(count.openingFloat) },
          { head: "Taken", num: true, minor: true, cell: (count) => money(count.taken) },
          { head: "Expected", num: true, minor: true, cell: (count) => money(count.expected) },
          { head: "Counted", num: true, cell: (count) => money(count.counted) },
          { head: "Difference", num: true, cell: (count) => <Difference {...count} /> },
        ]}
      />
    </Card>
  );
}

function Count({ cashUp, onClose }: Closable & { cashUp: CashUp }) {
  const last = cashUp.counts.at(-1);
  const { values, bind } = useFields({
    clerk: last?.clerk ?? "",
    openingFloat: last?.openingFloat ?? "",
    counted: "",
    note: "",
  });
  const clerks = cashUp.clerks.flatMap(({ clerk }) => (clerk ? [[clerk, clerk] as const] : []));
  const save = () =>
    mutate(CashUpCount, { input: { ...values, day: cashUp.day, openingFloat: values.openingFloat || "0" } });
  return (
    <FormDialog
      title={`Count the cash of ${date(cashUp.day)}`}
      submit="Record the count"
      done="The count is recorded."
      onClose={onClose}
      onSubmit={save}
    >
      <div class="fields">
        <NumberField label="Counted" required hint="All that is in the drawer." {...bind("counted")} />
        <NumberField label="Opening float" hint="What it started the day with." {...bind("openingFloat")} />
        <SelectField
          wide
          label="Drawer"
          hint="A new count of a drawer takes the place of the last."
          options={[["", allCash], ...clerks]}
          {...bind("clerk")}
        />
        <TextField wide label="Note" {...bind("note")} />
      </div>
    </FormDialog>
  );
}
