import type { ReturnLineFragment } from "../../generated/api";
import type { Binder } from "../../ui/Rows";
import { NumberField } from "../../ui/fields";
import { isZero, money, quantity } from "../../ui/format";
import type { LineTicket } from "./ticket";

/** Counted items come back in parts. What is neither back nor lost stays on rent. */
export function PiecesEntry({ line, bind }: { line: ReturnLineFragment; bind: Binder<LineTicket> }) {
  const listed = line.rent?.replacementPrice;
  return (
    <div class="card-body stack">
      <div class="dial counts">
        <dl>
          <div>
            <dt>Went out</dt>
            <dd>{quantity(line.quantity)}</dd>
          </div>
          <div>
            <dt>Still out</dt>
            <dd>{quantity(String(line.piecesOut))}</dd>
          </div>
        </dl>
        <NumberField label="Pieces back" whole required hint="The rest stay on rent." {...bind("returned")} />
      </div>
      <div class="extras">
        <NumberField label="Pieces lost" whole hint="Billed at the replacement price." {...bind("lost")} />
        {!isZero(bind("lost").value) && (
          <NumberField
            label="Replacement price"
            required={!listed}
            placeholder={listed ? money(listed) : undefined}
            {...bind("replacementPrice")}
          />
        )}
      </div>
    </div>
  );
}
