import type { ContractModesFragment, MeterBillingMode } from "../../generated/api";
import { Table } from "../../ui/Table";
import { isNegative, isZero, money, moneySigned, period, unsigned, words } from "../../ui/format";
import { Stat } from "../../ui/layout";
import { count, modeMeanings } from "../../ui/nouns";
import { Empty } from "../../ui/states";

/** A contract's meter charges under both modes, side by side. */
export function Modes({ comparison, own }: { comparison: ContractModesFragment; own: MeterBillingMode }) {
  const { difference, meters } = comparison;
  if (meters.length === 0) return <Empty title="No meter is billed">The two modes differ in meter charges only.</Empty>;
  const other = own === "STANDARD" ? "enhanced" : "standard";
  const dearer = isNegative(difference) === (own === "ENHANCED");
  const mode = (name: MeterBillingMode, total: string) => (
    <Stat
      label={words(name) + (name === own ? " (this contract)" : "")}
      value={moneySigned(total)}
      note={modeMeanings[name]}
    />
  );
  return (
    <>
      <p>
        Under {other} billing the meters would cost{" "}
        <strong>
          {isZero(difference) ? "the same" : `${moneySigned(unsigned(difference))} ${dearer ? "more" : "less"}`}
        </strong>
        , over the whole contract and before tax.
      </p>
      <div class="stats">
        {mode("STANDARD", comparison.standard)}
        {mode("ENHANCED", comparison.enhanced)}
      </div>
      {meters.map(({ contractMeter: meter, periods, standard, enhanced }) => {
        const name = `${meter.line?.equipment?.unitNumber ?? ""} ${meter.name}`.trim();
        return (
          <Table
            key={meter.id}
            label={name}
            rows={periods}
            columns={[
              {
                head: name,
                foot: "Total",
                cell: (row) => (
                  <>
                    {period(row.periodStart, row.periodEnd)}
                    {!row.billed && <small>Not billed yet</small>}
                  </>
                ),
              },
              { head: "Used", num: true, cell: (row) => count(row.enhanced.used, meter) },
              { head: "Included", num: true, cell: (row) => count(row.enhanced.included, meter) },
              { head: "Standard", num: true, foot: money(standard), cell: (row) => money(row.standard.net) },
              { head: "Enhanced", num: true, foot: money(enhanced), cell: (row) => money(row.enhanced.net) },
            ]}
          />
        );
      })}
    </>
  );
}
