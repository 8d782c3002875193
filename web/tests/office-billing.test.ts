import assert from "node:assert/strict";
import { counts, dealer } from "./dealer";
import { scenario, shows } from "./harness";
import { fill, menu, press, row, submit } from "./moves";
import { invoiceTotals } from "./yard";

scenario("a dry run posts nothing, and the run bills all but its exception", "empty", async (app) => {
  const { page, open, api, audit } = app;
  await dealer(api);
  await open("/runs");
  await shows(page.locator("form"), "2 contracts are due");
  await press(page, "Dry run");
  await shows(page.locator(".page-head"), /Dry run.*Finished/);
  await shows(page.locator(".stats"), /2 of 2.*Invoices3.*\$660\.00.*Exceptions1/);
  await shows(page.getByRole("table", { name: "Exceptions" }), "CP-2");
  await audit();
  assert.deepEqual(await invoiceTotals(api), []);

  await press(page, "Bill now");
  await submit(app);
  await shows(page.locator("h1 + .badge"), "Finished");
  await shows(page.getByRole("table", { name: "Contracts billed" }), /INV-\d+/);
  assert.deepEqual(await invoiceTotals(api), ["220.00", "275.00", "165.00"]);

  await page.getByRole("table", { name: "Exceptions" }).getByRole("link", { name: "Key readings" }).click();
  await page.getByLabel("CP-2 Mono").fill("9000");
  await page.keyboard.press("Enter");
  await press(page, "Post");
  await submit(app);
  await open("/runs");
  await press(page, "Bill now");
  await submit(app);
  await shows(page.locator("h1 + .badge"), "Finished");
  await shows(page.locator(".stats"), /Invoices1.*\$165\.00.*Exceptions0/);
});

scenario("an invoice explains itself, is paid in part, and is reversed", "empty", async (app) => {
  const { page, open, api } = app;
  const { plain, bill } = await dealer(api);
  await bill(plain.contractId);
  await open("/invoices");
  await row(page, "275.00").getByText("School").click();
  await shows(page.locator(".meter-sum"), /Used4,000Included1,000Charged3,000Rate0\.05Charge150\.00/);
  await page.getByText("How it was worked out").last().click();
  await shows(page.getByRole("table", { name: "How it was worked out" }), "7,000 − 3,000");
  const pdf = await page.request.get((await page.getByRole("link", { name: "PDF" }).getAttribute("href"))!);
  assert.match(await pdf.text(), /^%PDF/);

  await press(page, "Record a payment");
  await fill(page, { Amount: "75" });
  await submit(app);
  await shows(page.getByLabel("Totals"), "Balance due$200.00");

  await press(page, "Reverse");
  await fill(page, { Why: "Billed in error" });
  await submit(app);
  await page.locator(".notice", { hasText: "Reversed by" }).getByRole("link").click();
  await shows(page.getByLabel("Totals"), "Total−$275.00");
  await shows(page.locator(".facts"), "Billed in error");
  assert.deepEqual(await invoiceTotals(api), ["220.00", "275.00", "-275.00"]);
});

scenario("reversed meter charges are shown three ways, and assessed again", "empty", async (app) => {
  const { page, open, api } = app;
  const { plain, bill } = await dealer(api);
  await bill(plain.contractId);
  await open("/invoices/1");
  await menu(page, "Put right", "Reverse this charge");
  await shows(page.getByLabel("The difference"), "A later charge builds on this one");
  await page.getByLabel("Reverse its later periods too").check();
  await shows(page.getByLabel("The difference"), "Credit note");
  await submit(app);

  await press(page, "Assess again");
  const charges = page.locator(".difference .charge-row");
  await page.getByLabel("As one period").check();
  await shows(charges, "250.00");
  await page.getByLabel("One by one").check();
  await shows(charges, "150.00");
  await shows(page.locator(".difference"), /wait for the next invoice.*\$250\.00/);
  await page.getByLabel("Replace the invoices").check();
  await shows(page.locator(".difference"), /110\.00.*165\.00.*more, by\$275\.00/);
  await submit(app);
  await shows(page.locator(".notice"), "Billed again on");
  assert.equal(await page.getByRole("button", { name: "Assess again" }).count(), 0);
  assert.deepEqual(await invoiceTotals(api), ["220.00", "275.00", "-165.00", "-110.00", "110.00", "165.00"]);
});

scenario("a billed reading is corrected, with the difference shown first", "empty", async (app) => {
  const { page, open, api } = app;
  const { plain, bill } = await dealer(api);
  await bill(plain.contractId);
  await open("/invoices/2");
  await menu(page, "Put right", "Correct the reading");
  await fill(page, { "The right reading": "2000" });
  await shows(page.getByRole("dialog").getByRole("alert"), "3,000");
  assert(await page.getByRole("button", { name: "Correct it" }).isDisabled());
  await fill(page, { "The right reading": "6,000", Why: "Misread" });
  await shows(page.locator(".difference"), /−165\.00.*110\.00.*less, by\$55\.00/);
  assert.deepEqual(await invoiceTotals(api), ["220.00", "275.00"]);
  await submit(app);
  assert.deepEqual(await invoiceTotals(api), ["220.00", "275.00", "-165.00", "110.00"]);

  await open(`/equipment/${plain.id}`);
  await shows(row(page, "Struck out"), "7,000");
  await shows(row(page, "Corrected"), "6,000");
  await press(page, "Correct 6,000");
  await fill(page, { "The right reading": "6500" });
  await shows(page.locator(".difference"), "more, by$27.50");
  await submit(app);
  assert.deepEqual(await counts(api), ["6500", "3000"]);
});
