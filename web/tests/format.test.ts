import assert from "node:assert/strict";
import { test } from "node:test";
import * as format from "../src/ui/format";

test("figures are grouped as text, beyond what a float holds", () => {
  format.setLocale({ currency: "USD", timeZone: "UTC" });
  assert.equal(format.quantity("999999999999999.1234"), "999,999,999,999,999.1234");
  assert.equal(format.quantity("1295", 1), "1,295.0");
  assert.equal(format.money("0.00000009"), "0.00000009");
  assert.equal(format.moneySigned("-1204.5"), "−$1,204.50");
  assert.equal(format.negated("0.00"), "0.00");
  format.setLocale({ currency: "JPY", timeZone: "UTC" });
  assert.equal(format.moneySigned("1200"), "¥1,200");
  format.setLocale({ currency: "KWD", timeZone: "UTC" });
  assert.equal(format.money("1.5"), "1.500");
});

test("a decimal comma is refused rather than misread", () => {
  const good = { "1,295.5": "1295.5", " 12. ": "12", ".5": "0.5", "-.5": "-0.5", "0012": "0012" };
  for (const [typed, read] of Object.entries(good)) assert.equal(format.parseDecimal(typed), read);
  for (const typed of ["12,5", "0,125", "1.295,5", "1e3", "", ".", "-", "EX-1"])
    assert.equal(format.parseDecimal(typed), null, typed);
});

test("times are read and shown on the company's clock", () => {
  format.setLocale({ currency: "USD", timeZone: "America/Chicago" });
  assert.equal(format.instantOf("2026-06-01T08:00"), "2026-06-01T13:00:00Z");
  assert.equal(format.instantOf("2026-03-08T02:30"), "2026-03-08T08:30:00Z", "a skipped time moves forward");
  assert.equal(format.instantOf("2026-03-08T12:00"), "2026-03-08T17:00:00Z");
  assert.equal(format.instantOf("2026-11-01T01:30"), "2026-11-01T06:30:00Z", "a repeated time is the first");
  assert.equal(format.wallClock("2026-01-01T03:00:00Z"), "2025-12-31T21:00");
  assert.equal(format.date("2026-01-01"), "1 Jan 2026");
  assert.equal(format.dateTime("2026-01-01T03:00:00Z"), "31 Dec 2025 21:00");
  assert.equal(format.period("2026-06-01T05:00:00Z", "2026-07-01T05:00:00Z"), "1 Jun – 30 Jun 2026");
  assert.equal(format.period("2027-01-10T06:00:00Z", "2026-12-20T06:00:00Z"), "20 Dec 2026 – 9 Jan 2027");
});

test("dates, money and words follow the locale", () => {
  format.setLocale({ currency: "USD", timeZone: "America/Chicago", locale: "en-US" });
  assert.equal(format.dateTime("2026-12-21T03:06:00Z"), "Dec 20, 2026 9:06 PM");
  assert.equal(format.period("2026-06-01T05:00:00Z", "2026-07-01T05:00:00Z"), "Jun 1 – Jun 30, 2026");
  assert.equal(format.localized("3 Jan 2027 00:30 to 31 Jan 2027"), "Jan 3, 2027 12:30 AM to Jan 31, 2027");
  assert.deepEqual(format.paymentMethods, ["Card", "Cash", "Check", "Transfer"]);
  assert.equal(format.words("KILOMETRES"), "Kilometers");
  format.setLocale({ currency: "USD", timeZone: "UTC", locale: "en-CA" });
  assert.equal(format.moneySigned("12"), "US$12.00");
  assert.equal(format.paymentMethods[2], "Cheque");
  format.setLocale({ currency: "INR", timeZone: "UTC", locale: "en-IN" });
  assert.equal(format.moneySigned("-1234567.5"), "−₹12,34,567.50");
  assert.equal(format.parseDecimal("12,34,567.5"), "1234567.5");
  assert.equal(format.parseDecimal("12,34"), null);
});
