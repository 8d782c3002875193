import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { counts, dealer } from "./dealer";
import { scenario, shows } from "./harness";
import { choose, drop, fill, press, row, submit } from "./moves";
import { daysAgo, make } from "./yard";

async function download(page: Page, name: string) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name, exact: true }).last().click(),
  ]);
  return readFileSync(await file.path(), "utf8");
}

scenario("readings are keyed with no mouse, and show usage, charge, unders and credits", "empty", async (app) => {
  const { page, open, api, audit } = app;
  const { plain, minimum, bill } = await dealer(api);
  await bill(plain.contractId);
  await bill(minimum.contractId, daysAgo(20).slice(0, 10));
  const { contract } = await api<{ contract: { meters: { id: string }[] } }>(
    `{ contract(id: ${plain.contractId}) { meters { id } } }`,
  );
  await make(api, "serviceCreditGrant", "ServiceCreditInput", "", {
    contractMeterId: contract.meters[0]!.id,
    units: "200",
  });

  await open("/readings");
  await shows(row(page, "CP-1"), "200 credits");
  await shows(row(page, "CP-2"), "2,000 unders");
  await page.keyboard.press("Enter");
  await page.locator("td input:focus").waitFor();
  // Faster than the server answers, and the first one is too low.
  await page.keyboard.type("6900\n9,000\n");
  await shows(row(page, "CP-2"), /6,000.*50\.00.*Ready/);
  await shows(row(page, "CP-1"), "Exception");
  await shows(page.locator(".tray"), "1 reading ready, 1 to mend");
  await audit();

  await page.keyboard.type("cp-1\n");
  await page.locator("td input:focus").waitFor();
  await page.keyboard.type("8x\n");
  await shows(page.getByRole("alert"), "Type a number");
  await page.keyboard.press("Enter");
  await page.locator("td input:focus").waitFor();
  await page.keyboard.type("8500\n");
  await shows(row(page, "CP-1"), /1,500.*15\.00.*Ready/);

  await page.reload();
  await shows(page.locator(".tray"), "2 readings ready");
  assert.deepEqual(await counts(api), ["7000", "3000"]);
  await press(page, "Post");
  await submit(app);
  await shows(page.locator("h1 + .badge"), "Posted");
  assert.deepEqual(await counts(api), ["8500", "9000"]);
  const { readingBatches } = await api<{ readingBatches: { nodes: [] } }>("{ readingBatches { nodes { id } } }");
  assert.equal(readingBatches.nodes.length, 1);
});

scenario("Enter on the grid's last cell turns the page, unless a reading is not stored", "empty", async (app) => {
  const { page, open, api } = app;
  for (let n = 10; n < 36; n++) {
    await make(api, "equipmentCreate", "EquipmentInput", "", { unitNumber: `U-${n}`, meters: [{ kind: "USES" }] });
  }
  await open("/readings?show=all");
  await page.getByLabel("U-33 Uses").fill("x");
  await page.keyboard.type("\n34\n");
  await page.locator('[aria-label="U-33 Uses"]:focus').waitFor();
  await page.keyboard.type("33\n\n");
  await page.locator('[aria-label="U-35 Uses"]:focus').waitFor();
  await page.keyboard.type("35\n");
  await shows(page.locator(".tray"), "3 readings ready");
  await press(page, "Post");
  await submit(app);
  assert.deepEqual((await counts(api)).slice(-4), ["0", "33", "34", "35"]);
});

scenario("a dropped file asks what is ambiguous, and its exceptions are mended", "empty", async (app) => {
  const { page, open, api, audit } = app;
  await dealer(api);
  const day = daysAgo(1).slice(0, 10);
  const file = { "may.csv": `Unit;Reading;Date\nCP-1;7,250;${day}\nCP-22;6,500;${day}\n` };
  await open("/import");
  await drop(page, file);
  await press(page, "Check the readings");
  await shows(page.getByRole("alert"), /before the decimals.*7,250/);
  await audit();
  await press(page, "A point: 1,250.5");
  await shows(row(page, "CP-1"), /7,250.*250.*Ready/);
  await shows(row(page, "CP-22"), "Exception");
  assert.match(await download(page, "Exception report"), /CP-22/);
  assert.deepEqual(await counts(api), ["7000", "3000"]);

  await press(page, "Post 1 row");
  await submit(app);
  await shows(page.locator("h1 + .badge"), "Partly posted");
  await row(page, "CP-22").getByRole("button").click();
  await fill(page, { "Unit number or serial": "CP-2" });
  await submit(app);
  await press(page, "Post 1 row");
  await submit(app);
  assert.deepEqual(await counts(api), ["7250", "6500"]);

  await open("/import");
  await drop(page, file);
  await press(page, "Check the readings");
  await press(page, "A point: 1,250.5");
  await shows(page.locator(".notice"), "imported before");
});

scenario("unusual columns are mapped, and the mapping is saved for the next file", "empty", async (app) => {
  const { page, open, api } = app;
  await dealer(api);
  await open("/import");
  await drop(page, { "a.csv": "Kiste,Klicks\nCP-2,6000\n" });
  await press(page, "Check the readings");
  await shows(page.getByRole("alert"), /file\. Choose what each column holds/);
  await choose(page, "Kiste holds", "Unit number");
  await choose(page, "Klicks holds", "Reading");
  await fill(page, { "Meter of Klicks": "Mono" });
  await app.audit();
  await page.getByText("Say how to read it").click();
  await press(page, "Save as a mapping");
  await fill(page, { Name: "Depot" });
  await submit(app);
  await press(page, "Check the readings");
  await shows(row(page, "CP-2"), /6,000.*Ready/);

  // The same headings need no choosing.
  await open("/import");
  await drop(page, { "april.csv": "Kiste,Klicks\nCP-2,6100\n" });
  await press(page, "Check the readings");
  await shows(row(page, "CP-2"), /6,100.*Ready/);

  await open("/import");
  await choose(page, "Saved mapping", "Depot");
  await page
    .locator("[type=file]")
    .setInputFiles({ name: "b.csv", mimeType: "text/csv", buffer: Buffer.from("Klicks,Kiste\n7100,CP-1\n") });
  await press(page, "Check the readings");
  await shows(row(page, "CP-1"), /7,100.*Ready/);
});

scenario("a business moves in from the templates that the page offers", "empty", async ({ page, open, api, audit }) => {
  await open("/import/move-in");
  await drop(page, { "contracts.csv": await download(page, "Contracts") });
  await shows(page.getByRole("table", { name: "Exceptions" }), "M-2041");
  await audit();
  await drop(page, {
    "customers.csv": await download(page, "Customers"),
    "equipment.csv": await download(page, "Equipment"),
  });
  await shows(page.locator(".stats"), /Customers to add2.*Equipment to add4.*Contracts to add2/);
  assert.deepEqual(await counts(api), []);
  await press(page, "Add 8 records");
  await shows(page.locator(".notice"), "Moved in");
  await open("/customers");
  await shows(row(page, "Example Law Office"), "212.40");
});

scenario("a business's own lists are explained column by column, once", "empty", async ({ page, open, audit }) => {
  const lists = {
    "kunden.csv": "Kunde,Firma,Terms\n7,Example Mill,Net 30\n",
    "contracts.csv":
      "Contract,Customer,Start Date,Billed Through,Description,Base,Margin\nM-1,7,2026-01-15,2026-02-14,Support,$95.00,12.5\n",
  };
  await open("/import/move-in");
  await drop(page, lists);
  await shows(page.getByRole("alert"), /kunden\.csv.*Choose what each column holds/);
  await choose(page, "Kunde holds", "Customer Number");
  await choose(page, "Firma holds", "Name");
  await shows(page.getByRole("table", { name: "Exceptions" }), /might be a price.*Margin/);
  await audit();
  await choose(page, "Margin holds", "Leave out");
  await shows(page.locator(".stats"), /Customers to add1.*Contracts to add1/);

  await open("/import/move-in");
  await drop(page, lists);
  await press(page, "Add 2 records");
  await shows(page.locator(".notice").last(), "Moved in");

  await drop(page, { "contracts.csv": lists["contracts.csv"].replace("95.00", "99.00") });
  await shows(page.locator(".stats"), "1 already here (1 to mend)");
});
