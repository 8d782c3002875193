import type { Query } from "../../api/useQuery";
import { ChargeRow } from "../../counter/contract/ChargeRow";
import type { OfficePostedFragment, OfficePreviewFragment } from "../../generated/api";
import { Notes } from "../../ui/Notes";
import { isNegative, isZero, money, moneySigned, period, unsigned, words } from "../../ui/format";
import { Causes, roleLacking } from "../../ui/restated";
import { Failure, Loading, Notice } from "../../ui/states";
import { toast } from "../../ui/toast";

export type Preview = NonNullable<OfficePreviewFragment["preview"]>;

/** Names the documents that an action posted, or else says what it did. */
export const announce =
  (otherwise: string) =>
  ({ posting }: OfficePostedFragment) =>
    toast(posting?.invoices.length ? `Posted ${posting.invoices.map(({ number }) => number).join(", ")}.` : otherwise);

/** What an action would post, and what that changes for the customer. */
export function Difference({ query, answer }: { query: Query<unknown>; answer: OfficePreviewFragment | undefined }) {
  if (query.error) return <Failure error={query.error} retry={query.reload} />;
  if (!answer) return query.loading ? <Loading /> : null;
  const { preview, userErrors } = answer;
  const lacking = roleLacking(preview);
  return (
    <section class="stack difference" aria-label="The difference" aria-busy={query.loading}>
      {lacking && <Notice tone="warn">{lacking}</Notice>}
      {[...userErrors, ...(preview?.warnings ?? [])].map((problem) => (
        <Notice key={problem.message} tone={"code" in problem && problem.code === "NOTHING_TO_BILL" ? "good" : "warn"}>
          {problem.message}
        </Notice>
      ))}
      {preview && <Notes notes={preview.notes} />}
      {preview && <Figures preview={preview} />}
    </section>
  );
}

function Figures({ preview: { charges, invoices, difference } }: { preview: Preview }) {
  if (charges.length + invoices.length === 0 && isZero(difference))
    return <Notice>No invoice or charge changes.</Notice>;
  const restated = charges.some((charge) => charge.restatementCause);
  const waiting = charges.length > 0 && invoices.every(({ reason }) => reason === "REVERSAL");
  const way = isNegative(difference) ? "less, by" : "more, by";
  return (
    <>
      {charges.length > 0 && (
        <div class="card">
          <h3>{restated ? "Billed time is worked out again, before tax" : "New charges, before tax"}</h3>
          <Causes charges={charges} />
          {charges.map((charge, i) => (
            <ChargeRow key={i} charge={charge} />
          ))}
        </div>
      )}
      <div class="card">
        <h3>{invoices.length > 0 ? "To be posted, with tax" : whenBilled(charges.length > 0, restated)}</h3>
        {invoices.map((invoice, i) => (
          <p key={i} class="beside">
            <span>
              {words(invoice.kind)} <span class="muted">{period(invoice.periodStart, invoice.periodEnd)}</span>
            </span>
            <span class="num">{money(invoice.total)}</span>
          </p>
        ))}
        {waiting && invoices.length > 0 && (
          <p class="muted">The new charges go on the next invoice. They count here without their tax.</p>
        )}
        <p class="beside result">
          <span>
            {waiting && invoices.length === 0 ? "Before tax, the" : "The"} customer owes{" "}
            {isZero(difference) ? "the same" : way}
          </span>
          <span class="num">{moneySigned(unsigned(difference))}</span>
        </p>
      </div>
    </>
  );
}

function whenBilled(charged: boolean, restated: boolean) {
  if (restated) return "This goes on the next invoice, in place of any difference that already waits for these periods";
  return charged ? "Nothing is posted now: the charges wait for the next invoice" : "No invoice is posted now";
}
