import type { ComponentChildren } from "preact";
import { mutate } from "../../api/mutate";
import { ContractUndoEnd, ContractUndoEndDifference, type EndUndoInput } from "../../generated/api";
import { announce } from "../../office/billing/Difference";
import { useFields } from "../../ui/Form";
import { TextField } from "../../ui/fields";
import { dateTime } from "../../ui/format";
import type { Closable } from "../../ui/useOpen";
import { RestatingDialog } from "./RestatingDialog";
import type { OnContract, OnLine, OnMeter } from "./dialogs";
import { lineName } from "./names";

interface Props extends Closable {
  title: string;
  end: EndUndoInput;
  children: ComponentChildren;
}

function Undo({ title, end, children, onClose }: Props) {
  const { values, bind } = useFields({ note: "" });
  return (
    <RestatingDialog
      always
      danger
      title={title}
      submit="Undo it"
      onClose={onClose}
      preview={ContractUndoEndDifference}
      variables={{ input: end }}
      onSubmit={(previewToken) =>
        mutate(ContractUndoEnd, { input: { ...end, ...values, previewToken } }).then(announce("Undone."))
      }
    >
      <p>{children}</p>
      {!end.exchangeOnLineId && <TextField label="Why" hint="Printed on any credit note." {...bind("note")} />}
    </RestatingDialog>
  );
}

export const UndoContractEnd = ({ contract, onClose }: OnContract) => (
  <Undo title={`Reopen ${contract.number}?`} end={{ contractId: contract.id }} onClose={onClose}>
    All that ended on {dateTime(contract.endedAt)} runs again, and its last charges are reversed.{" "}
    {contract.endsOn && "The last day of its term stays as it is."}
  </Undo>
);

export const UndoLineEnd = ({ contract, line, onClose }: OnLine) => (
  <Undo
    title={`Undo the ${contract.kind === "RENTAL" ? "return" : "end"} of ${lineName(line)}?`}
    end={{ lineId: line.id }}
    onClose={onClose}
  >
    {line.counted
      ? "The pieces that were keyed last are on rent again, and their charges are reversed."
      : `The line runs on from ${dateTime(line.inAt)}. Its last charges are reversed, and a meter in that was keyed with its end is struck out.`}
  </Undo>
);

export const UndoRetirement = ({ meter, onClose }: OnMeter) => (
  <Undo title={`Bill ${meter.name} again?`} end={{ contractMeterId: meter.id }} onClose={onClose}>
    Its billing runs on from {dateTime(meter.endsAt)}, and its last charge is reversed.
  </Undo>
);

export function UndoExchange({ line, onClose }: OnLine) {
  const [earlier, latest] = line.placements.slice(-2);
  return (
    <Undo title="Undo the last exchange?" end={{ exchangeOnLineId: line.id }} onClose={onClose}>
      {earlier?.equipment.unitNumber} is back on the line, as if it had not left on {dateTime(earlier?.inAt)}, and{" "}
      {latest?.equipment.unitNumber} becomes available.
    </Undo>
  );
}
