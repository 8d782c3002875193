import type { Query } from "../../api/useQuery";
import { ChargeRow } from "../../counter/contract/ChargeRow";
import type { OfficePostedFragment, OfficePreviewFragment } from "../../generated/api";
import { isNegative, isZero, money, moneySigned, period, unsigned, words } from "../../ui/format";
import { Failure, Loading, Notice } from "../../ui/states";
import { toast } from "../../ui/toast";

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
  const billed = preview && preview.invoices.length + preview.charges.length > 0;
  return (
    <div class="stack difference" aria-busy={query.loading}>
      {[...userErrors, ...(preview?.warnings ?? [])].map(({ message }) => (
        <Notice key={message} tone="warn">
          {message}
        </Notice>
      ))}
      {preview && !billed && <Notice>No invoice or charge changes.</Notice>}
      {billed && (
        <>
          {preview.charges.length > 0 && (
            <div class="card">
              <h3>New charges, before tax</h3>
              {preview.charges.map((charge, i) => (
                <ChargeRow key={i} charge={charge} />
              ))}
            </div>
          )}
          <div class="card">
            <h3>
              {preview.invoices.length > 0
                ? "To be posted, with tax"
                : "Nothing is posted now: the charges wait for the next invoice"}
            </h3>
            {preview.invoices.map((invoice, i) => (
              <p key={i} class="beside">
                <span>
                  {words(invoice.kind)} <span class="muted">{period(invoice.periodStart, invoice.periodEnd)}</span>
                </span>
                <span class="num">{money(invoice.total)}</span>
              </p>
            ))}
            <p class="beside result">
              <span>
                The customer owes{" "}
                {isZero(preview.difference) ? "the same" : isNegative(preview.difference) ? "less, by" : "more, by"}
              </span>
              <span class="num">{moneySigned(unsigned(preview.difference))}</span>
            </p>
          </div>
        </>
      )}
    </div>
  );
}
