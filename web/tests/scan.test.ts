import assert from "node:assert/strict";
import { scenario, shows } from "./harness";
import { fill, menu, scanCode } from "./moves";
import { invoiceTotals, make, yard } from "./yard";

scenario("a scan does the right thing wherever the cursor is", "empty", async (app) => {
  const { page, api } = app;
  const { rent, productClassId } = await yard(api);
  // A unit number of digits alone could pass for a reading.
  await make(api, "equipmentCreate", "EquipmentInput", "equipment", {
    unitNumber: "1109",
    productClassId,
    meters: [{ kind: "HOURS", original: "50" }],
  });
  const contractId = await rent(0, "EX-1", "EX-2", "1109");
  const meterIn = (unit: string) => page.getByRole("region", { name: unit }).getByLabel("Meter in");
  const focused = (unit: string) => meterIn(unit).and(page.locator(":focus")).waitFor();

  await app.open(`/contracts/${contractId}`);
  await menu(page, "Line", "Change the rates");
  await fill(page, { Discount: "25" });
  await scanCode(page, "1109");
  await shows(page.locator(".toasts"), "1109 was scanned, but this form has no place for it");
  assert.equal(await page.getByLabel("Discount", { exact: true }).inputValue(), "25");
  await page.keyboard.press("Escape");

  await app.open("/invoices");
  await scanCode(page, "EX-1");
  await focused("EX-1");
  await page.keyboard.type("1100");
  await scanCode(page, "EX-2");
  await focused("EX-2");
  await scanCode(page, "1109");
  await focused("1109");
  assert.deepEqual([await meterIn("EX-1").inputValue(), await meterIn("EX-2").inputValue()], ["1100", ""]);
  assert.deepEqual(await invoiceTotals(api), []);

  await shows(page.locator(".totals"), "900.00");
  await meterIn("EX-1").fill("7");
  await shows(page.getByRole("region", { name: "Bill" }), "No bill yet");
  assert.equal(await page.locator(".totals").count(), 0, "a refused preview leaves no bill");

  await app.open("/readings");
  await page.getByLabel("EX-1 Hours").focus();
  await scanCode(page, "EX-2");
  await page.getByLabel("EX-2 Hours").and(page.locator(":focus")).waitFor();

  await app.open("/customers");
  await scanCode(page, "EX-3");
  await page.getByRole("group", { name: "EX-3" }).waitFor();
  await page.getByRole("combobox", { name: "Customer" }).fill("Alder");
  await page.getByRole("option", { name: "Alder Paving" }).click();
  await page.getByRole("combobox", { name: "Customer" }).focus();
  await scanCode(page, "EX-1");
  await shows(page.locator("main"), "EX-1 is on rent");
  assert.equal(await page.getByRole("combobox", { name: "Customer" }).inputValue(), "Alder Paving");
});
