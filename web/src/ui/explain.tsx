import type { CalculationStepKind, MeterFiguresFragment, StepFragment } from "../generated/api";
import { isZero, money, negated, quantity } from "./format";

const results: CalculationStepKind[] = ["USED", "CHARGED", "CHARGE", "RENT", "NET"];

const counted: CalculationStepKind[] = [
  "METER_OUT",
  "REPLACEMENT",
  "ROLLOVER",
  "METER_IN",
  "READING_CREDIT",
  "CARRIED",
  "UNIT_USAGE",
  "USED",
  "ALLOWANCE",
  "INCLUDED",
  "CHARGED",
  "MINIMUM_VOLUME",
];

/** How a charge was worked out, line by line, with the real numbers. */
export function Steps({ steps }: { steps: readonly StepFragment[] }) {
  // Values come without trailing zeros, but meter out is written with the dial's decimals.
  const decimals = steps.find(({ kind }) => kind === "METER_OUT")?.formula.split(".")[1]?.length;
  const figure = ({ kind, value }: StepFragment) => quantity(value, counted.includes(kind) ? decimals : 0);
  return (
    <table class="steps" aria-label="How it was worked out">
      <tbody>
        {steps.map((step, i) => (
          <tr key={i} class={results.includes(step.kind) ? "result" : undefined}>
            <th scope="row">{step.label}</th>
            <td class="muted">{step.formula !== figure(step) && step.formula}</td>
            <td class="num">{figure(step)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** Usage against allowance. Floats here set the widths only; the figures shown are the server's. */
export function UsageBar({ used, included, unit = "" }: { used: string; included: string; unit?: string }) {
  if (isZero(included)) return null;
  const most = Math.max(Number(used), Number(included));
  const width = (units: number) => `${(Math.max(units, 0) / most) * 100}%`;
  const text = `${quantity(used)} ${unit} used of ${quantity(included)} ${unit} included`;
  return (
    <div class="usage" role="img" aria-label={text} title={text}>
      <span class="within" style={{ width: width(Math.min(Number(used), Number(included))) }} />
      <span class="beyond" style={{ width: width(Number(used) - Number(included)) }} />
    </div>
  );
}

interface MeterSumProps {
  figures: Omit<MeterFiguresFragment, "steps">;
  unit?: string;
  /** The meter's decimals. */
  precision?: number;
}

/** A meter charge in the order that a clerk reads it out, from used to net. */
export function MeterSum({ figures, unit = "", precision = 0 }: MeterSumProps) {
  const units = (value: string) => `${quantity(value, precision)} ${unit}`.trim();
  const cells: ([string, string] | false)[] = [
    ["Used", units(figures.used)],
    ["Included", units(figures.included)],
    ["Charged", units(figures.charged)],
    ["Rate", money(figures.rate)],
    ["Charge", money(figures.charge)],
    !isZero(figures.credit) && ["Credit", money(negated(figures.credit))],
    ["Already invoiced", money(negated(figures.previouslyInvoiced))],
    ["Net", money(figures.net)],
  ];
  return (
    <dl class="meter-sum">
      {cells
        .filter((cell) => !!cell)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
