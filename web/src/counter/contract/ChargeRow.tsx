import type { ComponentChildren } from "preact";
import type { ExplainedChargeFragment } from "../../generated/api";
import { Steps } from "../../ui/explain";
import { money } from "../../ui/format";
import { Causes, ChargeName, RestatedSum } from "../../ui/restated";

interface Props {
  charge: ExplainedChargeFragment;
  /** Says which fact restated it, where the list has not. */
  withCause?: boolean;
  children?: ComponentChildren;
}

/** A charge in brief, which opens to show its steps. */
export function ChargeRow({ charge, withCause, children }: Props) {
  return (
    <details class="charge-row">
      <summary>
        <span>
          <ChargeName charge={charge} />
        </span>
        <span class="num">{money(charge.amount)}</span>
        {withCause && <Causes charges={[charge]} />}
        <RestatedSum charge={charge} />
      </summary>
      <Steps steps={charge.steps} />
      {children}
    </details>
  );
}
