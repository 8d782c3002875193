import type { ContractWholeFragment, RentRatesFragment } from "../../generated/api";
import { money, quantity } from "../../ui/format";
import { unitOf } from "../../ui/nouns";

interface Line {
  description: string;
  equipment: { unitNumber: string } | null;
}

export const lineName = (line: Line) =>
  [...new Set([line.equipment?.unitNumber, line.description])].filter(Boolean).join(" ");

/** One line by its whole name, several by their unit numbers. */
export function lineNames(lines: Line[]) {
  if (lines.length === 1) return lineName(lines[0]!);
  const first = lines.slice(0, 3).map((line) => line.equipment?.unitNumber ?? line.description);
  return first.join(", ") + (lines.length > 3 ? ` and ${lines.length - 3} more` : "");
}

export const ratesInWords = ({ rates }: RentRatesFragment) =>
  rates
    .map(({ name, price, allowances }) => {
      const included = allowances
        .map(({ kind, included }) => `${quantity(included)}\u00a0${unitOf[kind]}`.trim())
        .join(", ");
      return `${money(price)} / ${name}${included && ` (${included})`}`;
    })
    .join(" · ");

/** The pools that a contract's meters may join. */
export const poolNames = ({ pools, master }: ContractWholeFragment) =>
  [...pools, ...(master?.pools ?? [])].map(({ name }) => name);

/** The label of a field for one rate's price. */
export const rateLabel = ({ count, name }: { count: number; name: string }) =>
  `Rent for ${count === 1 ? "one " : ""}${name}`;
