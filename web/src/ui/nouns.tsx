// How the trade's nouns are worded and badged, the same on every screen.
import { session } from "../shell/session";
import type { ContractStatus, Cycle, EquipmentStatus, MeterKind, PriceInWordsFragment } from "../generated/api";
import { date, money, plural, quantity, timeOfDay, words } from "./format";
import { Badge, type Tone } from "./layout";

/** What follows a meter's figure. */
export const unitOf: Record<MeterKind, string> = {
  HOURS: "h",
  MINUTES: "min",
  MILES: "mi",
  KILOMETRES: "km",
  USES: "",
};

/** A meter's figure with its decimals and its unit: 1,295.0 h. */
export const count = (value: string | null | undefined, meter: { kind: MeterKind; precision: number }) =>
  value == null ? quantity(value) : `${quantity(value, meter.precision)}\u00a0${unitOf[meter.kind]}`.trim();

export const cycleNames: Record<Cycle, string> = {
  WEEKLY: "Weekly",
  EVERY_28_DAYS: "Every 28 days",
  MONTHLY: "Monthly",
  QUARTERLY: "Quarterly",
  YEARLY: "Yearly",
};

/** The cycles that can be counted, as in "every 6 months". */
export const cycleUnits: Partial<Record<Cycle, string>> = { WEEKLY: "weeks", MONTHLY: "months" };

export const cycleInWords = (cycle: Cycle, times: number) =>
  times > 1 ? `Every ${times} ${cycleUnits[cycle]}` : cycleNames[cycle];

export const modeMeanings = {
  STANDARD: "Usage and allowance add up over the whole contract, so a quiet period offsets a busy one.",
  ENHANCED: "Each period stands alone: unused allowance does not carry over.",
};

/** The company's tax codes, for a SelectField. */
export const taxOptions = () =>
  session.company.taxCodes.map(({ code, name, percent }) => [code, `${name || code} (${quantity(percent)}%)`] as const);

export function priceInWords({ perUnit, graduated, volume, block, shift, minimumVolume }: PriceInWordsFragment) {
  const tiers = graduated ?? volume;
  if (tiers)
    return `${plural(tiers.length, graduated ? "graduated tier" : "volume tier")} from ${money(tiers[0]?.rate)}`;
  if (block) return `${money(block.price)} a block of ${quantity(block.size)}`;
  if (shift) return `by shift, at ${shift.join(" or ")} × rent`;
  if (minimumVolume) return `${money(minimumVolume.rate)} each, at least ${quantity(minimumVolume.minimum)}`;
  return `${money(perUnit)} each`;
}

const tones: Record<ContractStatus | EquipmentStatus, Tone> = {
  DRAFT: "info",
  OPEN: "good",
  ENDED: "plain",
  CANCELLED: "plain",
  AVAILABLE: "good",
  ON_RENT: "info",
  IN_REPAIR: "warn",
  RETIRED: "plain",
};

interface StatusProps {
  status: keyof typeof tones;
  overdue?: boolean;
  offRent?: boolean;
  reserved?: boolean;
}

export function StatusBadge({ status, overdue, offRent, reserved }: StatusProps) {
  if (overdue) return <Badge tone="bad">Overdue</Badge>;
  if (offRent) return <Badge tone="warn">Off rent</Badge>;
  if (reserved && status === "DRAFT") return <Badge tone="info">Reserved</Badge>;
  return <Badge tone={tones[status]}>{words(status)}</Badge>;
}

/** What a document is for. A credit note for charges of its own is a partial credit. */
export const purposeOf = ({ kind, reason }: { kind: string; reason: string }) =>
  kind === "CREDIT_NOTE" && reason === "CHARGES" ? "Credit" : words(reason);

export const paymentReceipt = (id: string) => `/payments/${id}/receipt`;
export const invoicePdf = (id: string) => `/invoices/${id}/pdf`;

/** A list's cell for when a rental that is still out is due back. */
export function DueBack({ status, dueBackAt }: { status: ContractStatus; dueBackAt: string | null }) {
  if (!dueBackAt || status === "ENDED" || status === "CANCELLED") return null;
  return (
    <>
      <span class="nowrap">{date(dueBackAt)}</span>
      <small class="nowrap">{timeOfDay(dueBackAt)}</small>
    </>
  );
}

interface UnitStanding {
  status: EquipmentStatus;
  currentLine: { offRentNow: boolean; contract: { overdue: boolean } } | null;
}

/** A unit that is off rent is not overdue, even if the rest of its contract is. */
export function UnitBadge({ status, currentLine: line }: UnitStanding) {
  return (
    <StatusBadge status={status} offRent={line?.offRentNow} overdue={line?.contract.overdue && !line.offRentNow} />
  );
}
