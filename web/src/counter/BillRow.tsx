import { money, quantity } from "../ui/format";

interface RowProps {
  label: string;
  detail?: string;
  amount: string;
  strong?: boolean;
}

/** One row of a bill or an estimate. */
export const BillRow = ({ label, detail, amount, strong }: RowProps) => (
  <div class={strong ? "bill-row strong" : "bill-row"}>
    <span>{label}</span>
    <span class="muted num">{detail}</span>
    <span class="num">{money(amount)}</span>
  </div>
);

interface ChargeLine {
  description: string;
  quantity: string | null;
  rate: string | null;
  amount: string;
}

/** A charge's lines, each with its quantity and rate. */
export const ChargeLines = ({ lines }: { lines: readonly ChargeLine[] }) => (
  <div class="charge">
    {lines.map((line, i) => (
      <BillRow
        key={i}
        label={line.description}
        amount={line.amount}
        detail={line.quantity && line.rate ? `${quantity(line.quantity)} × ${money(line.rate)}` : undefined}
      />
    ))}
  </div>
);
