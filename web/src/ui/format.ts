// Figures arrive as exact decimal strings. They are grouped here as text and never become floats.
import { clockOf } from "./zone";

let symbol = "";
let digits = 2;
let clock = clockOf("UTC");

/** Sets the currency and the zone that every figure and time is shown in. */
export function setLocale({ currency, timeZone }: { currency: string; timeZone: string }) {
  const sample = new Intl.NumberFormat("en", { style: "currency", currency, currencyDisplay: "narrowSymbol" });
  const sign = sample.formatToParts(0).find((part) => part.type === "currency")?.value ?? currency;
  symbol = /[A-Za-z]$/.test(sign) ? `${sign}\u00a0` : sign;
  digits = sample.resolvedOptions().maximumFractionDigits ?? 2;
  clock = clockOf(timeZone);
}

type Text = string | null | undefined;
const nothing = "–";

/** 1295.5 as 1,295.5, with at least the given decimals. */
export function quantity(value: Text, decimals = 0) {
  if (value == null || value === "") return nothing;
  const [whole = "", fraction = ""] = value.split(".");
  const padded = fraction.padEnd(decimals, "0");
  return whole.replace("-", "−").replace(/\B(?=(\d{3})+$)/g, ",") + (padded && `.${padded}`);
}

/** An amount or a rate for a column of figures: 1,647.70. */
export const money = (value: Text) => quantity(value, digits);

/** An amount that stands alone: $1,647.70. */
export const moneySigned = (value: Text) => (value ? money(value).replace(/^−?/, (minus) => minus + symbol) : nothing);

export const isZero = (value: Text) => !/[1-9]/.test(value ?? "");
export const isNegative = (value: Text) => !isZero(value) && value!.startsWith("-");
export const unsigned = (value: string) => value.replace(/^-/, "");
export const negated = (value: string) => (isZero(value) || isNegative(value) ? unsigned(value) : `-${value}`);

/** What was typed as the API takes it, or null if it is no number. Commas count only between thousands. */
export function parseDecimal(typed: string) {
  const text = typed.trim().replace("−", "-");
  if (!/^-?(\d+|[1-9]\d{0,2}(,\d{3})+)?(\.\d*)?$/.test(text) || !/\d/.test(text)) return null;
  return text
    .replaceAll(",", "")
    .replace(/^(-?)\./, "$10.")
    .replace(/\.$/, "");
}

const months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** A Date, or a DateTime's day in the company's zone, as invoices print it: 1 Jun 2026. */
export function date(value: Text) {
  if (!value) return nothing;
  const [year, month, day] = (value.length === 10 ? value : wallClock(value)).split(/[-T]/).map(Number);
  return `${day} ${months[month! - 1]} ${year}`;
}

export const dateTime = (value: Text) => (value ? `${date(value)} ${wallClock(value).slice(11)}` : nothing);

/** A half-open period as people say it: one that ends at midnight ends on the day before. Time given back runs backwards. */
export function period(start: string, end: string) {
  const [from, to] = [Date.parse(start), Date.parse(end)].sort((a, b) => a - b) as [number, number];
  const [first, last] = [from, Math.max(from, to - 1000)].map((instant) => date(wallClock(instant).slice(0, 10))) as [
    string,
    string,
  ];
  if (first === last) return first;
  return `${first.slice(-4) === last.slice(-4) ? first.slice(0, -5) : first} – ${last}`;
}

/** An instant on the company's wall clock, as a datetime-local input holds it. */
export const wallClock = (instant: string | number) => clock.wallClock(new Date(instant).getTime());

/** The instant at which the company's wall clock shows this. */
export const instantOf = (wall: string) => clock.instantOf(wall);

/** The company's date today, as YYYY-MM-DD. */
export const today = () => wallClock(Date.now()).slice(0, 10);

export const addDays = (day: string, days: number) =>
  new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);

/** An enum value in words: IN_REPAIR as "In repair". */
export const words = (value: string) => value.charAt(0) + value.slice(1).toLowerCase().replaceAll("_", " ");

export const plural = (count: number, one: string, many = `${one}s`) =>
  `${quantity(String(count))} ${count === 1 ? one : many}`;

/** An empty field is left out of the input. */
export const optional = (value: string) => value.trim() || undefined;
export const optionalInt = (value: string) => (value.trim() ? Number(value) : undefined);
