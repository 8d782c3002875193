import { localized } from "../ui/format";

/** The fields whose text the server words, with its dates as 20 Dec 2026 21:06 whatever the locale. */
const worded = new Set(["message", "summary", "label", "formula", "restatementCause", "warning"]);

/** A reviver for JSON.parse that puts the server's wording in the company's locale, and leaves users' text alone. */
export function localizeWording(this: Record<string, unknown>, field: string, value: unknown) {
  // An action's notes are a list. A contract's or a customer's are one text, which a user typed.
  if (field === "notes" && Array.isArray(value)) return value.map((note) => localized(String(note)));
  if (typeof value !== "string") return value;
  const describesCharge = field === "description" && "amount" in this && this.kind !== "FEE";
  return worded.has(field) || describesCharge ? localized(value) : value;
}
