import { useQuery } from "../../api/useQuery";
import { AccountOpen, type AccountItemFragment, type AllocationInput } from "../../generated/api";
import { Table } from "../../ui/Table";
import { NumberField } from "../../ui/fields";
import { isNegative, money, optional } from "../../ui/format";
import { Tabs } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { day } from "../parts";

/** What the clerk has ticked, in order. Null leaves it to the server, which pays the oldest first. */
export type Ticks = AllocationInput[] | null;

export const allocationsOf = (ticks: Ticks) => ticks?.map((tick) => ({ ...tick, amount: optional(tick.amount ?? "") }));

const targetOf = ({ invoice, contract }: AccountItemFragment): AllocationInput =>
  invoice ? { invoiceId: invoice.id } : { contractId: contract!.id };

/** Chooses which of a customer's debts some money pays. */
export function Allocations(props: { customerId: string; value: Ticks; onChange: (ticks: Ticks) => void }) {
  const { customerId, value: ticks, onChange } = props;
  const query = useQuery(AccountOpen, ticks && { id: customerId });
  const placeOf = (item: AccountItemFragment) => {
    const target = targetOf(item);
    return ticks!.findIndex((tick) => tick.invoiceId === target.invoiceId && tick.contractId === target.contractId);
  };
  const toggle = (item: AccountItemFragment) =>
    onChange(placeOf(item) < 0 ? [...ticks!, targetOf(item)] : ticks!.toSpliced(placeOf(item), 1));

  function amountField(item: AccountItemFragment) {
    const place = placeOf(item);
    const tick = ticks![place];
    return (
      tick && (
        <NumberField
          hideLabel
          label={`Amount for ${item.description}`}
          name={`allocations.${place}.amount`}
          placeholder="All"
          value={tick.amount ?? ""}
          onChange={(amount) => onChange(ticks!.with(place, { ...tick, amount }))}
        />
      )
    );
  }

  return (
    <>
      <Tabs
        label="What it pays"
        value={ticks ? "ticked" : "oldest"}
        onChange={(way) => onChange(way === "ticked" ? (ticks ?? []) : null)}
        options={[
          ["oldest", "Oldest first"],
          ["ticked", "Choose invoices"],
        ]}
      />
      {ticks && (
        <Loaded query={query}>
          {({ customer }) => (
            <Table
              label="Open invoices"
              rows={customer?.openItems.filter((item) => item.contract && !isNegative(item.amount)) ?? []}
              empty={<Empty title="Nothing is open">The money stays on account.</Empty>}
              columns={[
                {
                  head: "Invoice",
                  cell: (item) => (
                    <label class="check">
                      <input type="checkbox" checked={placeOf(item) >= 0} onInput={() => toggle(item)} />
                      <span>
                        <span class={item.invoice ? "nowrap" : undefined}>{item.description}</span>
                        <small>{item.invoice && item.contract?.number}</small>
                      </span>
                    </label>
                  ),
                },
                { head: "Due", minor: true, cell: (item) => day(item.dueOn) },
                { head: "Open", num: true, cell: (item) => money(item.amount) },
                { head: "Pay", num: true, cell: amountField },
              ]}
            />
          )}
        </Loaded>
      )}
    </>
  );
}
