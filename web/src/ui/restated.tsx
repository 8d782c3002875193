// How a restated charge is worded, the same on every screen.
import { Fragment } from "preact";
import type { ExplainedChargeFragment } from "../generated/api";
import { can } from "../shell/session";
import { money, negated } from "./format";
import { Badge } from "./layout";

type Props = { charge: ExplainedChargeFragment };

/** A charge's description. The server's mark of a restated one, which is for paper, becomes a badge. */
export function ChargeName({ charge: { description, restatementCause } }: Props) {
  if (!restatementCause) return <>{description}</>;
  return (
    <>
      {description.replace(/ \(restated\)$/, "")} <Badge tone="info">Restated</Badge>
    </>
  );
}

/** The facts that restated some charges, each said once. */
export function Causes({ charges }: { charges: readonly ExplainedChargeFragment[] }) {
  const causes = new Set(charges.flatMap(({ restatementCause }) => restatementCause ?? []));
  if (causes.size === 0) return null;
  return (
    <span class="causes">
      <strong>What changed:</strong> {[...causes].join("; ")}.
    </span>
  );
}

/** What a restated period now comes to, less each invoice that billed it. They add up to the charge's amount. */
export function RestatedSum({ charge: { steps } }: Props) {
  const at = steps.findIndex(({ kind }) => kind === "RESTATED");
  if (at < 0) return null;
  const invoices = steps.slice(at).filter(({ kind }) => kind === "PREVIOUS_INVOICE");
  return (
    <span class="restated-sum">
      <span>Now comes to</span>
      <span class="num">{money(steps[at]!.value)}</span>
      {invoices.map(({ label, value }, i) => (
        <Fragment key={i}>
          <span>Less {label}</span>
          <span class="num">{money(negated(value))}</span>
        </Fragment>
      ))}
    </span>
  );
}

/** Why this user may not post what a preview shows, if that is so. */
export function roleLacking(preview: { billingRoleNeeded: string | null } | null | undefined) {
  if (!preview?.billingRoleNeeded || can("BILLING")) return undefined;
  return `${preview.billingRoleNeeded} Ask someone with the billing role.`;
}
