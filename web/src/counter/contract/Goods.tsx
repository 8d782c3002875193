import { invalid } from "../../api/client";
import { mutate } from "../../api/mutate";
import { ContractAddFees, ContractRemoveFee, type ContractWholeFragment } from "../../generated/api";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Table } from "../../ui/Table";
import { Checkbox } from "../../ui/fields";
import { money, quantity } from "../../ui/format";
import { Card } from "../../ui/layout";
import { toast } from "../../ui/toast";
import { type Closable, useOpen } from "../../ui/useOpen";
import { FeeRows, blankFee, feeInput } from "../fees";
import type { OnContract } from "./dialogs";

/** The goods and services on a contract that no invoice has billed yet. */
export function Goods({ contract }: { contract: ContractWholeFragment }) {
  const open = useOpen();
  const waiting = contract.waitingCharges.filter(({ kind }) => kind === "FEE");
  if (contract.plannedFees.length > 0) {
    return (
      <Card flush title="Goods and services">
        <Table
          label="Goods and services"
          rows={contract.plannedFees}
          columns={[
            { head: "Item", cell: (fee) => fee.description },
            { head: "Quantity", num: true, cell: (fee) => quantity(fee.quantity) },
            { head: "Price", num: true, cell: (fee) => money(fee.price) },
          ]}
        />
      </Card>
    );
  }
  if (waiting.length === 0) return null;
  return (
    <Card flush title="Goods and services for the next invoice">
      <Table
        label="Goods and services"
        rows={waiting}
        columns={[
          { head: "Item", cell: (charge) => charge.description },
          { head: "Amount", num: true, cell: (charge) => money(charge.amount) },
          can("COUNTER") && {
            head: "Actions",
            hideHead: true,
            num: true,
            cell: ({ id, description }) => (
              <button
                class="button quiet"
                aria-label={`Take off ${description}`}
                onClick={open(RemoveFee, { id: id!, description })}
              >
                Take off
              </button>
            ),
          },
        ]}
      />
    </Card>
  );
}

export function AddGoods({ contract, onClose }: OnContract) {
  const { values, bind } = useFields({ fees: [blankFee], invoiceNow: false });
  async function add() {
    if (values.fees.length === 0) throw invalid("", "Add what is to be billed.");
    const input = { contractId: contract.id, fees: values.fees.map(feeInput), invoiceNow: values.invoiceNow };
    const [invoice] = (await mutate(ContractAddFees, { input })).posting!.invoices;
    toast(invoice ? `Posted ${invoice.number}.` : "Added. It goes on the next invoice.");
  }
  return (
    <FormDialog title={`Goods and services on ${contract.number}`} submit="Add" onClose={onClose} onSubmit={add}>
      <FeeRows {...bind("fees")} />
      {contract.status === "OPEN" ? (
        <Checkbox label="Invoice it now" hint="Otherwise it goes on the next invoice." {...bind("invoiceNow")} />
      ) : (
        <p class="muted">The contract has ended, so this gets an invoice of its own, with tax.</p>
      )}
    </FormDialog>
  );
}

const RemoveFee = ({ id, description, onClose }: Closable & { id: string; description: string }) => (
  <FormDialog
    danger
    title={`Take off ${description}?`}
    submit="Take it off"
    done="Taken off."
    onClose={onClose}
    onSubmit={() => mutate(ContractRemoveFee, { id })}
  >
    <p>It will not be billed.</p>
  </FormDialog>
);
