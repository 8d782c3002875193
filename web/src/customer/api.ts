// What a customer's link may call. server/customerlink_shown.go has the same shapes.
import { useEffect, useState } from "preact/hooks";
import { localizeWording } from "../api/wording";
import type { InvoiceKind, StepFragment } from "../generated/api";

export interface Account {
  company: { name: string; phone: string; email: string; currency: string; timeZone: string; locale: string };
  customerName: string;
  today: string;
  expiresAt: string;
  invoices: InvoiceHeading[];
  meters: Meter[];
}

export interface Meter {
  id: string;
  unitNumber: string;
  serial: string;
  machine: string;
  site: string;
  name: string;
  precision: number;
  lastCount: string;
  lastReadAt: string;
  /** The count that was given and is not posted yet. */
  pending: string | null;
  /** The bill date that lacks a reading. It is wanted once that day is near. */
  dueOn: string | null;
  wanted: boolean;
}

export interface InvoiceHeading {
  id: string;
  number: string;
  kind: InvoiceKind;
  issuedOn: string;
  dueOn: string;
  total: string;
  balanceDue: string;
}

export interface Invoice extends InvoiceHeading {
  contractNumber: string;
  poNumber: string;
  originalNumber: string;
  reversal: boolean;
  subtotal: string;
  taxes: { code: string; percent: string; tax: string }[];
  charges: Charge[];
}

export interface Charge {
  description: string;
  amount: string;
  restatementCause: string | null;
  readings: {
    unitNumber: string;
    meterOut: string;
    meterIn: string;
    outAt: string;
    inAt: string;
    estimated: boolean;
  }[];
  lines: { detail: string; quantity: string | null; rate: string | null; amount: string }[];
  steps: StepFragment[];
}

/** Why a count was not taken. One that is only unlikely is taken once it has been checked. */
export interface Doubt {
  meterId: string;
  message: string;
  unlikely: boolean;
}

/** The link is #TOKEN/view. A browser sends nothing after the # to any server. */
export function place() {
  const [token = "", ...view] = location.hash.slice(1).split("/");
  return { token: token.replace(/[^a-z0-9]/g, ""), view };
}

export const linkTo = (view = "") => `#${place().token}${view}`;

/** Throws an error that is worded for the customer. */
export async function call(path: string, body?: object) {
  const response = await fetch(`/customer/api/${path}`, {
    method: body ? "POST" : "GET",
    headers: { Authorization: `Bearer ${place().token}`, "Content-Type": "application/json" },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Error("There is no connection. Check yours, and try again.");
  });
  if (response.ok) return response;
  const answer = (await response.json().catch(() => ({}))) as { errors?: { message: string }[] };
  throw new Error(answer.errors?.[0]?.message ?? "The service is not available just now. Try again in a few minutes.");
}

export const ask = async <T>(path: string, body?: object) =>
  JSON.parse(await (await call(path, body)).text(), localizeWording) as T;

/** Loads a path, and again on reload. */
export function useAnswer<T>(path: string) {
  const [answer, setAnswer] = useState<{ data?: T; error?: string }>({});
  const reload = () =>
    ask<T>(path).then(
      (data) => setAnswer({ data }),
      (error: Error) => setAnswer({ error: error.message }),
    );
  useEffect(() => void reload(), [path]);
  return { ...answer, reload };
}
