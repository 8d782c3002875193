import { useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { OfficeReassess, OfficeReassessPreview, type Reassessment } from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import type { Closable } from "../../ui/useOpen";
import { Difference, announce } from "./Difference";

const ways: [Reassessment, string, string][] = [
  ["REPLACE_INVOICES", "Replace the invoices", "A new invoice now, for each original one."],
  ["NEXT_INVOICE", "One by one", "A charge for each period, all on the next invoice."],
  ["COMBINED", "As one period", "One charge for all the periods, on the next invoice."],
];

/** Bills a meter's reversed charges again, at the prices and readings that now hold. */
export function Reassess({ meter, onClose }: Closable & { meter: { id: string; name: string } }) {
  const [method, setMethod] = useState<Reassessment>("REPLACE_INVOICES");
  const input = { contractMeterId: meter.id, method };
  const query = useQuery(OfficeReassessPreview, { input });
  const answer = query.data?.meterChargeReassessPreview;
  const previewToken = answer?.preview?.token;
  const post = () =>
    mutate(OfficeReassess, { input: { ...input, previewToken } })
      .then(announce("Assessed. It waits for the next invoice."))
      .finally(query.reload);
  return (
    <FormDialog
      wide
      title={`Assess ${meter.name} again`}
      submit="Assess again"
      disabled={!previewToken || query.loading}
      onClose={onClose}
      onSubmit={post}
    >
      <div class="ways" role="radiogroup" aria-label="How">
        {ways.map(([way, name, meaning]) => (
          <label key={way} class="check">
            <input type="radio" name="way" checked={way === method} onInput={() => setMethod(way)} />
            <span>
              <strong>{name}</strong>
              <small>{meaning}</small>
            </span>
          </label>
        ))}
      </div>
      <Difference query={query} answer={answer} />
    </FormDialog>
  );
}
