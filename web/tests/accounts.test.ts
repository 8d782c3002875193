import assert from "node:assert/strict";
import { type App, scenario, shows } from "./harness";
import { choose, fill, fitsAPhone, press, row, submit } from "./moves";
import { make } from "./yard";

/** An invented customer with three contracts, which are invoiced 110, 220 and 330 with tax. The first holds a deposit. */
async function threeInvoices(api: App["api"]) {
  await make(api, "companyUpdate", "CompanyUpdateInput", "", {
    name: "Test Hire",
    timeZone: "UTC",
    taxCodes: [{ code: "TAX", percent: "10" }],
    defaultTaxCode: "TAX",
  });
  const customerId = await make(api, "customerCreate", "CustomerInput", "customer", { name: "Sample Builders" });
  const contracts = [];
  for (const baseCharge of ["100", "200", "300"]) {
    const lines = [{ description: "Cover", baseCharge }];
    const contractId = await make(api, "contractCreate", "ContractInput", "contract", {
      kind: "RECURRING",
      customerId,
      lines,
    });
    const deposit = contracts.length === 0 ? { amount: "1000", method: "Card" } : undefined;
    await make(api, "contractOpen", "ContractOpenInput", "", { contractId, deposit });
    await make(api, "contractBill", "ContractBillInput", "", { contractId });
    contracts.push(contractId);
  }
  return { customerId, contracts };
}

scenario("one cheque pays three contracts, is cashed up, and bounces", "empty", async (app) => {
  const { page, open, api } = app;
  const { customerId } = await threeInvoices(api);
  await open(`/customers/${customerId}`);
  await press(page, "Take a payment");
  await fill(page, { Amount: "700", Reference: "1042" });
  await shows(page.getByLabel("What it does"), /INV-000001.*110\.00.*220\.00.*330\.00.*Stays on account40\.00/);
  await press(page, "Record it");
  await shows(page.getByRole("dialog"), "$40.00 of this pays nothing");
  await app.audit();
  await press(page, "It is right: go on");
  await shows(page.getByRole("table", { name: "Open items" }), /On account: Cheque 1042.*−40\.00/);
  await open("/invoices?kind=unpaid");
  await shows(page.locator("main"), "No invoice matches");
  await open("/cash-up");
  await shows(row(page, "Cheque"), "700.00");

  await open("/receipts");
  await fitsAPhone(page);
  await row(page, "1042").getByRole("link").first().click();
  await shows(page.locator(".stat"), "$40.00 is on account");
  await press(page, "Void");
  await fill(page, { Why: "Bounced" });
  await shows(page.getByLabel("What it does"), "then owes$660.00");
  await submit(app);
  await shows(page.locator(".notice"), "Bounced");
  await fitsAPhone(page);
  await open("/cash-up");
  await shows(row(page, "Cheque"), /700\.00.*−700\.00.*0\.00/);

  await open(`/statements?customer=${customerId}`);
  await shows(row(page, "Payment voided"), "700.00660.00");
  await fitsAPhone(page);
  await app.audit();
  const pdf = await page.request.get((await page.getByRole("link", { name: "PDF" }).getAttribute("href"))!);
  assert.match(await pdf.text(), /^%PDF/);
  await open("/ageing");
  await shows(row(page, "Sample Builders"), "660.00");
});

scenario("money is ticked and moved, a credit pays another contract, and a deposit goes back", "empty", async (app) => {
  const { page, open, api } = app;
  const { customerId, contracts } = await threeInvoices(api);
  await open("/invoices/2");
  await press(page, "Record a payment");
  await fill(page, { Amount: "110" });
  await submit(app);
  await open("/receipts");
  await row(page, "110.00").getByRole("link").first().click();
  await press(page, "Move");
  await page.getByLabel("INV-000001").check();
  await submit(app);

  await open("/invoices/1");
  await press(page, "Credit part");
  await fill(page, { "Amount before tax": "50", Why: "Late delivery" });
  await shows(page.getByLabel("The difference"), "less, by$55.00");
  await submit(app);
  await shows(page.locator(".page-head"), "Settled Partly credited");
  await open(`/customers/${customerId}`);
  await press(page, "Apply credit");
  await press(page, "Choose invoices");
  await page.getByLabel("INV-000003").check();
  await submit(app);
  await shows(page.getByRole("table", { name: "Open items" }), /220\.00.*275\.00/);

  await open("/invoices/3");
  await press(page, "Write off");
  await fill(page, { Why: "Bankrupt" });
  await submit(app);
  await shows(page.locator(".page-head"), "Written off");

  await open(`/contracts/${contracts[0]}`);
  await press(page, "Invoices and payments");
  await press(page, "Hand it back");
  await fill(page, { Amount: "400" });
  await choose(page, "Method", "Cash");
  await submit(app);
  await shows(page.locator(".facts"), "Taken$1,000.00Applied$0.00Refunded$400.00Still held$600.00");
  await shows(page.locator(".stats"), "Balance due$0.00");
  await app.audit();
  await open("/deposits");
  await shows(row(page, "Sample Builders"), "600.00");
});
