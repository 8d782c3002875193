import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { password, scenario, shows } from "./harness";
import { daysAgo, invoiceTotals, make, yard } from "./yard";

const bill = (page: Page) => page.getByRole("region", { name: "Bill" });
const receipt = (page: Page) => page.getByRole("status", { name: "Posted" });
const due = (page: Page) => page.locator(".due");
const meterSum = (page: Page, ...figures: string[]) =>
  shows(page.locator(".meter-sum"), new RegExp(figures.map((figure) => figure.replace(/\./g, "\\.")).join("[^\\d−]*")));

async function key(page: Page, text: string) {
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

async function scan(page: Page, text: string) {
  await page.locator(".scan input:focus").waitFor();
  await key(page, text);
  await page.locator(".counts input:focus").waitFor();
}

scenario("scan, Enter, reading, Enter, Enter posts a return net of its cycle invoice", "empty", async (app) => {
  const { page, api } = app;
  const contractId = await (await yard(api)).rent(50, "EX-1");
  await make(api, "readingRecord", "ReadingInput", "reading", {
    unitNumber: "EX-1",
    value: "1295",
    readAt: daysAgo(22),
  });
  await make(api, "contractBill", "ContractBillInput", "", { contractId });

  await app.open("/");
  await scan(page, "sn771");
  await shows(page.locator(".counts"), /Meter out1,100\.0Last reading1,295\.0/);
  await key(page, "1465");
  await meterSum(page, "365.0", "352.0", "13.0", "34.09", "443.17", "−647.71", "−204.54");
  // 3,000.00 of rent less 204.54 with 10% tax, the unpaid 4,012.48, less the deposit.
  await shows(due(page), "$6,587.49");
  await shows(page.locator(".counts"), "LTD 365.0");
  await app.audit();
  await page.keyboard.press("Enter");

  await shows(receipt(page), /Returned: EX-1.*\$3,075\.01.*Left to pay\$6,587\.49/);
  await page.locator(".scan input:focus").waitFor();
  assert.deepEqual(await invoiceTotals(api), ["4012.48", "3075.01"]);
  const pdf = await page.request.get(
    (await page.getByRole("link", { name: "Open the invoice PDF" }).getAttribute("href"))!,
  );
  assert.equal((await pdf.body()).subarray(0, 5).toString(), "%PDF-");
});

scenario("a double click, a lost answer and a reload post once and keep what was typed", "empty", async (app) => {
  const { page, api } = app;
  const { rent } = await yard(api);
  await rent(0.9, "EX-1");
  await rent(0.9, "EX-2");
  await app.open("/return");
  await scan(page, "EX-1");
  app.expectError(/ERR_INTERNET_DISCONNECTED/);
  await page.context().setOffline(true);
  await page.keyboard.type("1108");
  await shows(page.getByRole("alert"), "What you typed is kept");
  await page.context().setOffline(false);
  await meterSum(page, "8.0", "8.0");
  await page.getByRole("button", { name: "Post return" }).dblclick();
  await shows(receipt(page), "Returned: EX-1");
  assert.deepEqual(await invoiceTotals(api), ["330.00"]);

  await scan(page, "EX-2");
  await page.keyboard.type("1110");
  await page.getByLabel("Fuel added").fill("10");
  await page.reload();
  await shows(due(page), "Refund due$67.50");
  assert.equal(await page.getByLabel("Meter in").inputValue(), "1110");
  await page.getByRole("button", { name: "Cash" }).click();

  // More than is due is not posted unasked.
  await page.getByLabel("Refunded now").fill("675");
  await page.getByRole("button", { name: "Post return" }).click();
  await shows(bill(page), "Check the amount, or tick the box.");
  await page.getByLabel("Refunded now").fill("");

  // Each posting reaches the server, and no answer comes back.
  app.expectError(/ERR_CONNECTION_RESET/);
  await page.route("/graphql", async (route) => {
    if (!route.request().postData()?.includes("rentalReturn")) return route.fallback();
    await route.fetch();
    await route.abort("connectionreset");
  });
  await page.getByRole("button", { name: "Post return" }).click();
  await shows(page.getByRole("alert"), "No answer came");
  await app.audit();
  await page.unroute("/graphql");
  await page.reload();
  await page.getByRole("button", { name: "Send it again" }).click();
  await shows(receipt(page), /Returned: EX-2.*Refunded\$67\.50 \(Cash\)Left to pay\$0\.00/);
  assert.deepEqual(await invoiceTotals(api), ["330.00", "432.50"]);
  const { payments } = await api<{ payments: { totalCount: number } }>(
    "{ payments(filter: { kind: REFUND }) { totalCount } }",
  );
  assert.equal(payments.totalCount, 1);
});

scenario("a replaced meter, a rollover and an implausible reading are settled on the spot", "empty", async (app) => {
  const { page, api } = app;
  const { rent } = await yard(api);
  for (const unit of ["EX-1", "EX-2"]) await rent(0.9, unit);
  await app.open("/return");
  await scan(page, "EX-1");
  await key(page, "4");
  await page.keyboard.press("Enter");
  await shows(page.getByRole("alert"), "is lower than the reading before it");
  await app.audit();
  await page.getByRole("button", { name: "The meter was replaced" }).click();
  await page.locator('[name$="meterOutEnd"]:focus').waitFor();
  await key(page, "1106");
  await meterSum(page, "10.0", "8.0", "2.0", "34.09", "68.18");
  await page.keyboard.press("Enter");
  await shows(receipt(page), "$405.00");

  await scan(page, "EX-2");
  await key(page, "5");
  await page.getByRole("button", { name: "The dial rolled over" }).click();
  await meterSum(page, "8,905.0");
  await page.getByRole("button", { name: "Undo" }).click();
  await page.getByLabel("Meter in").fill("1130");
  for (let i = 0; i < 2; i++) await page.keyboard.press("Enter");
  await page.locator(".question input:focus").waitFor();
  await shows(page.getByRole("alert"), /counted 30.*have passed/);
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await page.locator(".question input:focus").waitFor();
  assert.deepEqual(await invoiceTotals(api), ["405.00"], "Enter alone confirms nothing");
  await page.keyboard.press("Space");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await shows(receipt(page), "$1,154.98");
});

scenario("one line of two comes back with the better rate, a fee and a payment", "empty", async (app) => {
  const { page, api } = app;
  await (await yard(api)).rent(2.9, "EX-1", "EX-2");
  await app.open("/return");
  await scan(page, "EX-2");
  await page.keyboard.type("1144");
  // Three days and 20 h over cost 1,581.80. A week includes all 44 h for 1,200.00.
  await shows(bill(page), /would save the customer \$381\.80/);
  await page.getByRole("button", { name: "Apply it" }).click();
  await page.getByRole("button", { name: "Add a fee" }).click();
  await page.getByLabel("Fee or item", { exact: true }).fill("Cleaning");
  await page.getByLabel("Price", { exact: true }).fill("50");
  await shows(due(page), "$1,375.00");
  await page.getByRole("button", { name: "Steps" }).click();
  await shows(bill(page), /Meter in1,144\.0/);
  await page.getByRole("button", { name: "If enhanced" }).click();
  await shows(bill(page), "would cost the same");
  await page.getByRole("button", { name: "Card" }).click();
  await app.audit();
  await page.getByRole("button", { name: "Post return" }).click();
  await shows(receipt(page), /stays open.*Paid\$1,375\.00 \(Card\)Left to pay\$0\.00/);

  await key(page, "EX-2");
  await shows(page.locator("main"), "EX-2 is not out on rent");
});

scenario(
  "changed figures, an ended sign-in and a second clerk lose nothing and post nothing wrong",
  "empty",
  async (app) => {
    const { page, api } = app;
    const contractId = await (await yard(api)).rent(0.9, "EX-1");
    await app.open("/return");
    await scan(page, "EX-1");
    await key(page, "1,108.0");
    await meterSum(page, "8.0", "8.0");
    // "1,108" has the same figures, and the payment must come after the preview of the whole entry.
    await page.locator('.bill-body[aria-busy="false"]').waitFor();
    await shows(due(page), "$170.00");

    await make(api, "paymentRecord", "PaymentInput", "payment", { contractId, amount: "30" });
    await page.keyboard.press("Enter");
    await shows(page.getByRole("alert"), "figures have changed");
    await shows(due(page), "$200.00");

    app.expectError(/status of 401/);
    await page.context().clearCookies();
    await page.getByLabel("Meter in").fill("1107");
    await page.getByLabel("Username").fill("admin");
    await page.getByLabel("Password", { exact: true }).fill(password);
    await page.keyboard.press("Enter");
    await meterSum(page, "7.0", "8.0");

    await make(api, "rentalReturn", "ReturnInput", "", { lines: [{ unitNumber: "EX-1", meterIn: "1107" }] });
    await page.getByRole("button", { name: "Post return" }).click();
    await shows(page.locator("main"), /Nothing is out on .*already came back/);
    assert.deepEqual(await invoiceTotals(api), ["330.00"]);
  },
);

scenario("a second scan joins the return instead of posting it", "empty", async ({ page, api, open }) => {
  await (await yard(api)).rent(0.9, "EX-1", "EX-2", "EX-3");
  await open("/return");
  await scan(page, "EX-1");
  await key(page, "1108");
  await key(page, "EX-3");
  await page.getByRole("region", { name: "EX-3" }).locator("input:focus").waitFor();
  await key(page, "1109");
  await page.keyboard.press("Enter");
  await shows(receipt(page), "Returned: EX-1, EX-3");
  assert.deepEqual(await invoiceTotals(api), ["697.50"]);
});
