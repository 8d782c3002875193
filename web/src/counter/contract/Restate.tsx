import { mutate } from "../../api/mutate";
import { ContractRestate, ContractRestateDifference } from "../../generated/api";
import { announce } from "../../office/billing/Difference";
import { RestatingDialog } from "./RestatingDialog";
import type { OnContract } from "./dialogs";

export function Restate({ contract, onClose }: OnContract) {
  const input = { contractId: contract.id };
  const inFamily = !!contract.master || contract.subContracts.nodes.length > 0;
  return (
    <RestatingDialog
      always
      title={`Restate ${contract.number}`}
      submit="Restate"
      onClose={onClose}
      preview={ContractRestateDifference}
      variables={{ input }}
      onSubmit={(previewToken) =>
        mutate(ContractRestate, { input: { ...input, previewToken } }).then(announce("Restated."))
      }
    >
      <p class="muted">
        Every billed period is worked out afresh from the readings and dates, under today's billing rules. Posted
        invoices stay, and only the difference is billed.{" "}
        {inFamily && "A master and all its contracts are restated together."}
      </p>
    </RestatingDialog>
  );
}
