import type { ComponentChildren } from "preact";
import type { ExplainedChargeFragment } from "../../generated/api";
import { Steps } from "../../ui/explain";
import { money } from "../../ui/format";

/** A charge on one line, which opens to show its steps. */
export function ChargeRow({ charge, children }: { charge: ExplainedChargeFragment; children?: ComponentChildren }) {
  return (
    <details class="charge-row">
      <summary>
        <span>{charge.description}</span>
        <span class="num">{money(charge.amount)}</span>
      </summary>
      <Steps steps={charge.steps} />
      {children}
    </details>
  );
}
