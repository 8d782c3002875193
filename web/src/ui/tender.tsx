// What every form that takes money or pays it back shares.
import { Refusal } from "../api/client";
import type { Bound } from "./Form";
import { SelectField, TextField } from "./fields";
import { parseDecimal, paymentMethods } from "./format";

export function MethodFields({ bind }: { bind: (name: "method" | "reference") => Bound<string> }) {
  return (
    <>
      <SelectField label="Method" options={paymentMethods.map((name) => [name, name] as const)} {...bind("method")} />
      <TextField label="Reference" {...bind("reference")} />
    </>
  );
}

/** Whether a typed amount is more than another. It compares digits, so that neither becomes a float. */
export function exceeds(typed: string, limit: string) {
  const scaled = (text: string) => {
    const [whole = "", fraction = ""] = text.split(".");
    return BigInt(whole + fraction.padEnd(8, "0").slice(0, 8));
  };
  const amount = parseDecimal(typed);
  return amount !== null && scaled(amount) > scaled(limit);
}

/** Makes a Form ask, and offer to go on. */
export const askFirst = (message: string) => new Refusal([{ code: "NEEDS_CONFIRMATION", message }]);
