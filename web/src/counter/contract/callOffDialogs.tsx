import { mutate } from "../../api/mutate";
import {
  ContractCallOff,
  ContractCallOffDifference,
  ContractUndoCallOff,
  ContractUndoCallOffDifference,
} from "../../generated/api";
import { useFields } from "../../ui/Form";
import { Checkbox, DateTimeField, TextField } from "../../ui/fields";
import { optional } from "../../ui/format";
import { toast } from "../../ui/toast";
import { RestatingDialog } from "./RestatingDialog";
import type { OnContract, OnLine } from "./dialogs";
import { lineName } from "./names";

export const linesOnRent = ({ lines }: OnContract["contract"]) => lines.filter((line) => line.out && !line.calledOffAt);

/** With a line, only that one is ticked at first. */
export function CallOff({ contract, line, onClose }: OnContract & Partial<Pick<OnLine, "line">>) {
  const onRent = linesOnRent(contract);
  const { values, set, bind } = useFields({ lineIds: (line ? [line] : onRent).map(({ id }) => id), at: "", note: "" });
  const { lineIds } = values;
  const input = { ...values, contractId: contract.id, at: optional(values.at) };
  async function callOff(previewToken: string) {
    const { reference } = await mutate(ContractCallOff, { input: { ...input, previewToken } });
    toast(`Called off. The reference is ${reference}.`);
  }
  return (
    <RestatingDialog
      title={`Call off ${contract.number}`}
      submit="Call off"
      onClose={onClose}
      preview={ContractCallOffDifference}
      // To the API no lines means all of them.
      variables={lineIds.length > 0 ? { input } : null}
      onSubmit={callOff}
    >
      <p class="muted">The rent stops, the customer gets a reference, and it goes on the pick-up list.</p>
      <div class="stack tight">
        {onRent.map((each) => (
          <Checkbox
            key={each.id}
            label={lineName(each)}
            name={`line-${each.id}`}
            value={lineIds.includes(each.id)}
            onChange={(ticked) =>
              set({ lineIds: ticked ? [...lineIds, each.id] : lineIds.filter((id) => id !== each.id) })
            }
          />
        ))}
      </div>
      <div class="fields">
        <DateTimeField label="Rent stops" hint="Empty means now." {...bind("at")} />
        <TextField
          wide
          label="Note for the driver"
          placeholder="Where it stands, or the gate's code"
          {...bind("note")}
        />
      </div>
    </RestatingDialog>
  );
}

export function UndoCallOff({ contract, line, onClose }: OnLine) {
  const input = { contractId: contract.id, lineIds: [line.id] };
  return (
    <RestatingDialog
      title={`Put ${lineName(line)} back on rent?`}
      submit="Put back on rent"
      done="It is back on rent."
      onClose={onClose}
      preview={ContractUndoCallOffDifference}
      variables={{ input }}
      onSubmit={(previewToken) => mutate(ContractUndoCallOff, { input: { ...input, previewToken } })}
    >
      <p>It comes off the pick-up list, and the time since it was called off is charged again.</p>
    </RestatingDialog>
  );
}
