import assert from "node:assert/strict";
import { scenario, shows } from "./harness";
import { choose, fill, press, row, submit } from "./moves";
import { daysAgo, make, wall, yard } from "./yard";

scenario("a day's cash is counted, miscounted and counted again", "empty", async (app) => {
  const { page, open, api } = app;
  const { customerId } = await yard(api);
  const take = (amount: string, method: string) =>
    make(api, "receiptRecord", "ReceiptInput", "receipt", { customerId, amount, method });
  await take("120", "Cash");
  await take("80", "Card");
  const receiptId = await take("900", "Cheque");
  await make(api, "receiptVoid", "ReceiptVoidInput", "", { receiptId, reason: "Bounced" });

  await open("/cash-up");
  await shows(page.locator(".stats"), /Net takings\$200\.00.*Card\$80\.00.*Cash\$120\.00/);
  await shows(row(page, "−900.00").first(), /900\.00.*−900\.000\.00/);
  await press(page, "Count the cash");
  await fill(page, { Counted: "165.555", "Opening float": "50" });
  await press(page, "Record the count");
  await shows(page.locator("dialog .error"), "decimals");
  await fill(page, { Counted: "165" });
  await submit(app);
  await shows(row(page, "All the cash"), /170\.00165\.005\.00 short/);
  await press(page, "Count the cash");
  await fill(page, { Counted: "170" });
  await submit(app);
  await shows(row(page, "All the cash"), "Agrees");
});

scenario("tax is split, accounts are set, and a month is exported and closed", "empty", async (app) => {
  const { page, open, api } = app;
  const { customerId } = await yard(api);
  await open("/settings");
  for (const [name, percent] of Object.entries({ State: "7.5", County: "2" })) {
    await press(page, "Add a component");
    await fill(page, { Component: name, "Its part of the rate": percent });
  }
  await press(page, "Save settings");
  await shows(page.locator(".error"), "add up to 9.5, not 10");
  await fill(page, { "Its part of the rate": "2.5" });
  await press(page, "Save settings");
  await page.getByText("Settings saved.").waitFor();

  const lines = [{ description: "Cover", baseCharge: "200" }];
  const contractId = await make(api, "contractCreate", "ContractInput", "contract", {
    customerId,
    kind: "RECURRING",
    lines,
  });
  await make(api, "contractOpen", "ContractOpenInput", "", { contractId });
  await make(api, "contractBill", "ContractBillInput", "", { contractId });
  await make(api, "receiptRecord", "ReceiptInput", "", {
    customerId,
    amount: "60",
    method: "Cash",
    paidAt: daysAgo(2),
  });
  await open("/invoices/1");
  await shows(page.getByLabel("Totals"), /20\.00State 7\.5%: 15\.00County 2\.5%: 5\.00/);
  await open("/reports?show=tax");
  await shows(row(page, "County"), /200\.000\.005\.00/);

  await open("/journal/accounts");
  await fill(page, { Cash: "Till; front" });
  await press(page, "Save accounts");
  await shows(page.locator(".error"), "no semicolon");
  await fill(page, { Cash: "Assets:Till", "TAX, County": "2210" });
  await press(page, "Save accounts");
  await page.getByText("Accounts saved.").waitFor();

  await open(`/journal?from=${wall(5).slice(0, 10)}`);
  await shows(
    page.getByRole("table", { name: "Trial balance" }),
    /22105\.00.*Receivable160\.00.*Till60\.00.*220\.00220\.00/,
  );
  await choose(page, "Format", "Xero");
  const file = await page.request.get((await page.getByRole("link", { name: "Download" }).getAttribute("href"))!);
  assert.match(await file.text(), /^\*Narration.*,2210,Tax Exempt,-5\.00,/s);

  await press(page, "Close a month");
  await fill(page, { Through: wall(0).slice(0, 10) });
  await press(page, "Close these days");
  await shows(page.locator("dialog .error"), "not over yet");
  await fill(page, { Through: wall(1).slice(0, 10) });
  await submit(app);
  await page.getByText("Closed through").waitFor();
  await press(page, "Reopen");
  await fill(page, { Reason: "A cheque was missed" });
  await submit(app);
  await page.getByText("No day is closed").waitFor();
});
