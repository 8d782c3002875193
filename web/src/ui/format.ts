// Figures arrive as exact decimal strings. They are grouped here as text and never become floats.
import { groupDigits, locales, noLocale, rewrite, spell, writeDate, writeTime } from "./locale";
import { clockOf } from "./zone";

let symbol = "";
let digits = 2;
let clock = clockOf("UTC");
let conventions = noLocale;

/** The ways to pay, in the company's spelling. Read it while drawing: it changes with the settings. */
export let paymentMethods: readonly string[] = [];

/** Sets the currency, the zone and the locale that every figure and time is shown in. */
export function setLocale({ currency, timeZone, locale }: { currency: string; timeZone: string; locale?: string }) {
  // With no country, nothing tells whose dollar the plain $ is, so every dollar gets it.
  const currencyDisplay = locale ? "symbol" : "narrowSymbol";
  const sample = new Intl.NumberFormat(locale || "en", { style: "currency", currency, currencyDisplay });
  const sign = sample.formatToParts(0).find((part) => part.type === "currency")?.value ?? currency;
  symbol = /[A-Za-z]$/.test(sign) ? `${sign}\u00a0` : sign;
  digits = sample.resolvedOptions().maximumFractionDigits ?? 2;
  clock = clockOf(timeZone);
  conventions = locales[locale ?? ""] ?? noLocale;
  paymentMethods = ["Card", "Cash", spelled("Cheque"), "Transfer"];
}

/** One of the app's own phrases in the company's spelling: Cheque or Check. */
export const spelled = (phrase: string) => spell(conventions, phrase);

/** A sentence from the server, with its dates and figures in the company's locale. */
export const localized = (text: string) => rewrite(conventions, text);

type Text = string | null | undefined;
const nothing = "–";

/** 1295.5 as 1,295.5, with at least the given decimals. */
export function quantity(value: Text, decimals = 0) {
  if (value == null || value === "") return nothing;
  const [whole = "", fraction = ""] = value.split(".");
  const padded = fraction.padEnd(decimals, "0");
  return groupDigits(conventions, whole).replace("-", "−") + (padded && `.${padded}`);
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
  const whole = /^-?([\d,]*)(\.\d*)?$/.exec(text)?.[1];
  if (whole === undefined || !/\d/.test(text)) return null;
  const bare = whole.replaceAll(",", "");
  const wellGrouped = /^[1-9]/.test(whole) && [noLocale, conventions].some((way) => groupDigits(way, bare) === whole);
  if (whole !== bare && !wellGrouped) return null;
  return text
    .replaceAll(",", "")
    .replace(/^(-?)\./, "$10.")
    .replace(/\.$/, "");
}

/** A Date, or a DateTime's day in the company's zone, as invoices print it: 1 Jun 2026. */
export function date(value: Text) {
  if (!value) return nothing;
  return writeDate(conventions, value.length === 10 ? value : wallClock(value).slice(0, 10));
}

/** A DateTime's time of day on the company's clock: 21:06 or 9:06 PM. */
export const timeOfDay = (value: string) => writeTime(conventions, wallClock(value).slice(11));

export const dateTime = (value: Text) => (value ? `${date(value)} ${timeOfDay(value)}` : nothing);

/** A half-open period as people say it: one that ends at midnight ends on the day before. Time given back runs backwards. */
export function period(start: string, end: string) {
  const [from, to] = [Date.parse(start), Date.parse(end)].sort((a, b) => a - b) as [number, number];
  const first = wallClock(from).slice(0, 10);
  const last = wallClock(Math.max(from, to - 1000)).slice(0, 10);
  if (first === last) return date(first);
  return `${writeDate(conventions, first, { withYear: first.slice(0, 4) !== last.slice(0, 4) })} – ${date(last)}`;
}

/** An instant on the company's wall clock, as a datetime-local input holds it. */
export const wallClock = (instant: string | number) => clock.wallClock(new Date(instant).getTime());

/** The instant at which the company's wall clock shows this. */
export const instantOf = (wall: string) => clock.instantOf(wall);

/** The company's date today, as YYYY-MM-DD. */
export const today = () => wallClock(Date.now()).slice(0, 10);

export const addDays = (day: string, days: number) =>
  new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);

/** The same time on the company's wall clock, some days later. Seconds are dropped. */
export function daysAfter(instant: string | number, days: number) {
  const wall = wallClock(instant);
  return instantOf(addDays(wall.slice(0, 10), days) + wall.slice(10));
}

/** An enum value in words: IN_REPAIR as "In repair". */
export const words = (value: string) => spelled(value.charAt(0) + value.slice(1).toLowerCase().replaceAll("_", " "));

export const plural = (count: number, one: string, many = `${one}s`) =>
  `${quantity(String(count))} ${count === 1 ? one : many}`;

/** An empty field is left out of the input. */
export const optional = (value: string) => value.trim() || undefined;
export const optionalInt = (value: string) => (value.trim() ? Number(value) : undefined);
