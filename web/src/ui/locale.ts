// Each country's habits of writing. internal/rental/locale.go does the same for paper.

export interface Conventions {
  country: string;
  /** Dec 20, 2026 in place of 20 Dec 2026. */
  monthFirst?: boolean;
  /** What follows a time before and after noon. Without them the clock has 24 hours. */
  halves?: readonly [string, string];
  /** Groups digits as 12,34,567. */
  lakhs?: boolean;
  /** Spells check and labor. */
  american?: boolean;
}

export const locales: Record<string, Conventions> = {
  "en-US": { country: "United States", monthFirst: true, halves: ["AM", "PM"], american: true },
  "en-CA": { country: "Canada", monthFirst: true, halves: ["AM", "PM"] },
  "en-GB": { country: "United Kingdom" },
  "en-IE": { country: "Ireland" },
  "en-AU": { country: "Australia", halves: ["am", "pm"] },
  "en-NZ": { country: "New Zealand", halves: ["am", "pm"] },
  "en-IN": { country: "India", halves: ["am", "pm"], lakhs: true },
};

export const noLocale: Conventions = { country: "Not chosen" };

const months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** YYYY-MM-DD as people read it. */
export function writeDate({ monthFirst }: Conventions, day: string, { withYear = true } = {}) {
  const [year, month, number] = day.split("-").map(Number);
  const name = months[month! - 1]!;
  if (!withYear) return monthFirst ? `${name} ${number}` : `${number} ${name}`;
  return monthFirst ? `${name} ${number}, ${year}` : `${number} ${name} ${year}`;
}

/** HH:MM as people read it. */
export function writeTime({ halves }: Conventions, time: string) {
  if (!halves) return time;
  const hour = Number(time.slice(0, 2));
  return `${hour % 12 || 12}${time.slice(2)} ${halves[hour < 12 ? 0 : 1]}`;
}

export const groupDigits = ({ lakhs }: Conventions, digits: string) =>
  digits.replace(lakhs ? /\B(?=(\d{2})*\d{3}$)/g : /\B(?=(\d{3})+$)/g, ",");

const serverDates = new RegExp(`\\b(\\d{1,2}) (${months.join("|")}) (\\d{4})(?: (\\d\\d:\\d\\d))?\\b`, "g");

/** Rewrites the dates and figures in a sentence from the server, which always writes 20 Dec 2026 21:06. */
export function rewrite(conventions: Conventions, text: string) {
  return text
    .replace(serverDates, (_, day: string, month: string, year: string, time?: string) => {
      const date = writeDate(conventions, `${year}-${months.indexOf(month) + 1}-${day}`);
      return time ? `${date} ${writeTime(conventions, time)}` : date;
    })
    .replace(/\b\d{1,3}(,\d{3})+\b/g, (number) => groupDigits(conventions, number.replaceAll(",", "")));
}

const americanSpellings = [
  ["heque", "heck"],
  ["abour", "abor"],
  ["avour", "avor"],
  ["ilometre", "ilometer"],
  ["ancelled", "anceled"],
] as const;

/** The app's own phrases are written in British English. The list leaves out first letters, which may be capitals. */
export const spell = ({ american }: Conventions, phrase: string) =>
  american ? americanSpellings.reduce((text, [british, own]) => text.replaceAll(british, own), phrase) : phrase;

/** For a SelectField: each country with a sample of how it writes. */
export const localeOptions = Object.entries(locales).map(
  ([tag, conventions]) => [tag, `${conventions.country}: ${rewrite(conventions, "20 Dec 2026 21:06")}`] as const,
);

/** The browser's own locale if Meterbook has it, and else the one that most of the world reads easily. */
export const likelyLocale = () => navigator.languages.find((tag) => tag in locales) ?? "en-GB";
