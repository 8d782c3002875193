import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { dealer } from "./dealer";
import { type App, password, scenario, shows } from "./harness";
import { choose, fill, menu, pick, press, submit } from "./moves";
import { daysAgo, invoiceTotals, make, wall, yard } from "./yard";

const difference = (page: Page) => page.getByRole("region", { name: "The difference" });
const day = (days: number) => daysAgo(days).slice(0, 10);

async function signInAs({ page, api }: App, role: "COUNTER" | "BILLING") {
  await make(api, "userCreate", "UserCreateInput", "", { username: role, password, role });
  await page.request.post("/auth/sign-in", { data: { username: role, password } });
}

/** EX-1 went out 30 days ago. Its first four weeks, with 100 hours, are invoiced: 3,000 and tax. */
async function billedRental({ api }: App) {
  const contractId = await (await yard(api)).rent(30, "EX-1");
  await make(api, "readingRecord", "ReadingInput", "", { unitNumber: "EX-1", value: "1200", readAt: daysAgo(2.01) });
  await make(api, "contractBill", "ContractBillInput", "", { contractId });
  return contractId;
}

scenario("a clerk keys off-rent time after its cycle was billed", "empty", async (app) => {
  const { page, api } = app;
  const id = await billedRental(app);
  await signInAs(app, "COUNTER");
  await app.open(`/contracts/${id}`);

  await menu(page, "Line", "Put off rent");
  const previewed = page.waitForResponse((response) => !!response.request().postData()?.includes("Rain"));
  await fill(page, { From: wall(1), Until: wall(0.5), Why: "Rain" });
  await previewed;
  assert.equal(await difference(page).count(), 0, "time that is not billed shows nothing extra");

  // 13 days are left: two weeks at 1,200, which include 88 of the 100 hours.
  await fill(page, { From: wall(20), Until: wall(5), Why: "Site closed" });
  await shows(difference(page), /What changed: EX-1 Excavator off rent from .*100% free/);
  await shows(difference(page), /−600\.00Now comes to2,400\.00Less Invoice INV-000001.*−3,000\.00/);
  await shows(difference(page), /goes on the next invoice.*owes less, by\$190\.92/);
  await submit(app);
  assert.deepEqual(await invoiceTotals(api), ["3300.00"]);

  // A difference that waits does not get in the way of ordinary work.
  await press(page, "Record a reading");
  await fill(page, { Reading: "1205" });
  await press(page, "Record it");
  await page.getByRole("dialog").waitFor({ state: "detached" });

  await press(page, "Show it");
  await shows(page.locator(".charge-row"), /Restated−600\.00What changed/);
  await shows(page.locator(".charge-row"), /Restated409\.08/);
  await app.audit();
  await page.getByRole("link", { name: "INV-000001", exact: true }).click();
  await shows(page.locator(".billed"), /Restated since.*the difference waits for the next invoice/);
  await app.audit();

  await app.open(`/contracts/${id}`);
  await press(page, "Change");
  await press(page, "Remove it");
  await shows(difference(page), "owes more, by$190.92");
  await submit(app);
  await page.getByRole("button", { name: "Show it" }).waitFor({ state: "detached" });
});

scenario("only a difference that was shown is posted, and only once", "empty", async (app) => {
  const { page, api } = app;
  const id = await billedRental(app);
  await app.open(`/contracts/${id}`);
  await menu(page, "Line", "Put off rent");

  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  const posts: { key: string; input: { previewToken?: string } }[] = [];
  app.expectError(/ERR_FAILED/);
  await page.route("/graphql", async (route) => {
    const { query, variables } = route.request().postDataJSON() as { query: string; variables: (typeof posts)[0] };
    if (query.includes("offRentSetPreview")) await held;
    if (!query.includes("offRentSet(")) return route.continue();
    const response = await route.fetch();
    // The answers to the first try and its two automatic retries are lost.
    return posts.push(variables) <= 3 ? route.abort() : route.fulfill({ response });
  });
  await fill(page, { From: wall(20), Until: wall(5) });
  await press(page, "Save");
  release();
  await shows(page.getByRole("alert"), "Nothing is saved yet");
  await shows(difference(page), "$190.92");
  assert.equal(posts.length, 0);
  await app.audit();

  await press(page, "Save");
  await shows(page.getByRole("alert"), "did not answer");
  await submit(app);
  assert.equal(new Set(posts.map(({ key }) => key)).size, 1);
  assert(posts.every(({ input }) => input.previewToken));
  const { contract } = await api<{ contract: { waitingCharges: { amount: string }[] } }>(
    `{ contract(id: ${id}) { waitingCharges { amount } } }`,
  );
  assert.deepEqual(contract.waitingCharges, [{ amount: "-600.00" }, { amount: "409.08" }]);
});

scenario("a clerk keys a return that is dated into billed time", "empty", async (app) => {
  const { page, api } = app;
  const id = await billedRental(app);
  await make(api, "companyUpdate", "CompanyUpdateInput", "", { taxCodes: [{ code: "TAX", percent: "20" }] });
  await signInAs(app, "COUNTER");
  await app.open(`/return?contract=${id}`);
  await page.getByText("change the time or add a note").click();
  await fill(page, { "Time in": wall(17), "Meter in": "1200" });
  const bill = page.getByRole("region", { name: "Bill" });
  await shows(bill, /What changed: EX-1 Excavator came back on/);
  await shows(bill, /Restated−600\.00Now comes to2,400\.00Less Invoice INV-000001/);
  await shows(bill, /Restated409\.08.*100\.0.h used and 88\.0.h included/);
  await app.audit();
  await press(page, "Post return");
  // Both go at the 10% that billed the period, not at today's 20%.
  await shows(page.getByRole("status", { name: "Posted" }), "−$210.01");
  await page.getByRole("link", { name: "CN-000002" }).click();
  await shows(page.locator(".billed"), /Restated −600\.00Serial SN771What changed: EX-1 Excavator came back on/);
});

scenario("a clerk is told beforehand what needs the billing role", "empty", async (app) => {
  const { page, api } = app;
  const { plain, bill } = await dealer(api);
  await bill(plain.contractId);
  await signInAs(app, "COUNTER");
  await app.open(`/contracts/${plain.contractId}`);
  await menu(page, "Meter", "Replace the meter");
  await fill(page, { "Old meter stopped at": "5000", "New meter started at": "4000", "Replaced at": wall(15) });
  await shows(difference(page), /restates that period\. Ask someone with the billing role/);
  await page.locator("dialog .form-actions button:disabled").waitFor();
  await app.audit();
  await page.keyboard.press("Escape");

  const productClassId = await make(api, "productClassCreate", "ProductClassInput", "productClass", {
    code: "EX",
    name: "Excavator",
    terms: { rates: [{ unit: "DAY", price: "300" }], meters: [{ price: { perUnit: "10" } }] },
  });
  const unit = { unitNumber: "EX-1", productClassId, acquiredAt: daysAgo(100), meters: [{ kind: "HOURS" }] };
  await make(api, "equipmentCreate", "EquipmentInput", "", unit);
  const customerId = await make(api, "customerCreate", "CustomerInput", "customer", { name: "Alder Paving" });
  const rental = { customerId, lines: [{ unitNumber: "EX-1" }] };
  const contractId = await make(api, "contractCreate", "ContractInput", "contract", rental);
  await make(api, "contractOpen", "ContractOpenInput", "", { contractId, outAt: daysAgo(30) });
  await make(api, "readingRecord", "ReadingInput", "", { unitNumber: "EX-1", value: "100", readAt: daysAgo(2.01) });
  await bill(contractId);
  await app.open(`/return?contract=${contractId}`);
  await page.getByText("change the time or add a note").click();
  await fill(page, { "Time in": wall(17), "Meter in": "50" });
  await shows(page.getByRole("alert"), /takes billed usage back\. Ask someone with the billing role/);
  assert(await page.getByRole("button", { name: "Post return" }).isDisabled());
});

scenario(
  "the billing role undoes an exchange and a return, and keys off-rent on a line that is back",
  "empty",
  async (app) => {
    const { page, api } = app;
    const id = await (await yard(api)).rent(2.9, "EX-1");
    await signInAs(app, "BILLING");
    await app.open(`/contracts/${id}`);
    await menu(page, "Line", "Exchange the unit");
    await fill(page, { "Meter in: Hours": "1105", "Exchanged at": wall(1) });
    await pick(page, "Unit going out", "EX-2");
    await submit(app);
    await page.getByRole("heading", { name: "EX-2" }).waitFor();
    await menu(page, "Line", "Undo the last exchange");
    await shows(difference(page), "No invoice or charge changes.");
    await submit(app);
    await page.getByRole("heading", { name: "EX-1" }).waitFor();

    const back = { lines: [{ unitNumber: "EX-1", meterIn: "1110" }] };
    await make(api, "rentalReturn", "ReturnInput", "", back);
    await page.reload();
    await menu(page, "Line", "Undo the return");
    await shows(difference(page), /Credit note.*−990\.00.*owes less, by\$990\.00/);
    await submit(app);
    await page.locator("main").getByRole("link", { name: "Return", exact: true }).waitFor();

    await make(api, "rentalReturn", "ReturnInput", "", back);
    await page.reload();
    await menu(page, "Line", "Put off rent");
    await fill(page, { From: wall(2), Until: wall(1) });
    await shows(difference(page), /To be posted, with taxCredit note.*−330\.00/);
    await submit(app);
    assert.deepEqual(await invoiceTotals(api), ["990.00", "-990.00", "990.00", "-330.00"]);

    await menu(page, "More", "Restate");
    await shows(difference(page), "There is nothing to restate.");
    assert(await page.locator("dialog").getByRole("button", { name: "Restate" }).isDisabled());
    await app.audit();
    await page.keyboard.press("Escape");
    await menu(page, "More", "Undo the return");
    await shows(difference(page), "owes less, by$660.00");
    await submit(app);
    await shows(page.locator(".stats"), "Invoiced$0.00");
  },
);

scenario("the billing role corrects opening balances and a meter out", "empty", async (app) => {
  const { page, api } = app;
  const { customerId } = await yard(api);
  await make(api, "companyUpdate", "CompanyUpdateInput", "", { timeZone: "UTC" });
  const contractId = await make(api, "contractCreate", "ContractInput", "contract", {
    kind: "RECURRING",
    customerId,
    terms: { cycle: "EVERY_28_DAYS" },
    lines: [{ unitNumber: "EX-1", meters: [{ plan: { included: "100", price: { perUnit: "10" } } }] }],
  });
  const { contract } = await api<{ contract: { meters: { id: string }[] } }>(
    `{ contract(id: ${contractId}) { meters { id } } }`,
  );
  const meters = [{ contractMeterId: contract.meters[0]!.id, lastBilledReading: "1150", used: "50" }];
  const moveIn = { billedTo: day(30), balance: "9000", meters };
  await make(api, "contractOpen", "ContractOpenInput", "", { contractId, startsOn: day(58), moveIn });
  await signInAs(app, "BILLING");
  await app.open(`/contracts/${contractId}`);
  await menu(page, "More", "Cancel the contract");
  await shows(page.getByRole("dialog"), "$9,000.00 that it moved in with is taken back");
  await app.audit();
  await press(page, "Keep it");

  await menu(page, "More", "Correct opening balances");
  await fill(page, { "Owed when it moved in": "900" });
  await shows(difference(page), "owes less, by$8,100.00");
  await submit(app);
  await shows(page.locator(".stats"), "Balance due$900.00");

  // 50 hours before the move and 200 after it, against 200 included.
  await make(api, "readingRecord", "ReadingInput", "", { unitNumber: "EX-1", value: "1350", readAt: daysAgo(3) });
  await make(api, "contractBill", "ContractBillInput", "", { contractId });
  await menu(page, "More", "Correct opening balances");
  await fill(page, { "Used before the move": "80" });
  await shows(difference(page), /opening balances were corrected.*300\.00Now comes to800\.00Less Invoice.*−500\.00/);
  await submit(app);
  await shows(page.getByRole("list", { name: "Timeline" }), "Restated by 300.00");

  await make(api, "contractOpen", "ContractOpenInput", "", {
    contractId: await make(api, "contractCreate", "ContractInput", "contract", {
      customerId,
      lines: [{ unitNumber: "EX-2" }],
    }),
  });
  await app.open("/contracts");
  await page.locator("tbody a").first().click();
  await menu(page, "Meter", "Correct the meter out");
  await fill(page, { "The right reading": "110" });
  await shows(difference(page), "No invoice or charge changes.");
  await submit(app);
  await shows(page.getByRole("group", { name: "Hours" }), /Meter out110\.0/);
});

scenario("a pool change is dated back, and a meter and a term that ended run again", "empty", async (app) => {
  const { page, api } = app;
  const { plain, bill } = await dealer(api);
  const { contractId } = plain;
  await make(api, "contractMeterAdd", "ContractMeterAddInput", "", {
    contractId,
    from: `${day(58)}T00:00:00Z`,
    meter: { name: "All", kind: "USES", plan: { price: { perUnit: "0.01" } } },
  });
  await bill(contractId);
  await signInAs(app, "BILLING");
  await app.open(`/contracts/${contractId}`);

  await menu(page, "More", "Change all prices");
  await fill(page, { From: day(40), "Change by": "10" });
  await press(page, "Schedule it");
  await shows(page.getByRole("dialog"), "That time keeps its price");
  await submit(app);

  // The second period's 4,000 pages cost 40 in the pool, not 150.
  await menu(page, "Meter", "Edit");
  await choose(page, "Pool", "All");
  await fill(page, { "Pool change from": day(10) });
  await shows(difference(page), "owes less, by$110.00");
  await submit(app);

  await menu(page, "Meter", "Stop billing it");
  await fill(page, { "Final reading": "7000" });
  await submit(app);
  await shows(page.getByRole("group", { name: "Mono" }), "Meter in");
  await menu(page, "Meter", "Undo its end");
  await submit(app);
  await page.getByRole("button", { name: "Record a reading" }).waitFor();

  await make(api, "contractUpdate", "ContractUpdateInput", "", { contractId, details: { endsOn: day(3) } });
  await bill(contractId);
  await page.reload();
  await menu(page, "More", "Set a new end date");
  await fill(page, { "Last day of the term": day(-300) });
  await difference(page).waitFor();
  await submit(app);
  await shows(page.locator(".page-head .badge"), "Open");
});

scenario("an invoice shows two rates under one tax code", "empty", async (app) => {
  const { page, api } = app;
  const id = await billedRental(app);
  await make(api, "companyUpdate", "CompanyUpdateInput", "", { taxCodes: [{ code: "TAX", percent: "20" }] });
  const { contract } = await api<{ contract: { lines: { id: string }[] } }>(`{ contract(id: ${id}) { lines { id } } }`);
  const span = { lineId: contract.lines[0]!.id, from: daysAgo(20), to: daysAgo(5) };
  await make(api, "offRentSet", "OffRentSetInput", "", span);
  const fees = [{ description: "Delivery", price: "500" }];
  await make(api, "contractBill", "ContractBillInput", "", { contractId: id, fees });
  await app.open("/invoices/2");
  await shows(
    page.getByRole("region", { name: "Totals" }),
    /TAX at 10% of −190\.92−19\.09TAX at 20% of 500\.00100\.00/,
  );
  await app.audit();
  await app.open("/invoices/1");
  await shows(page.locator(".billed"), "the difference is on INV-000002");
});

scenario("the menus that mend a contract fit a phone's screen", "empty", async (app) => {
  const { page } = app;
  await page.setViewportSize({ width: 390, height: 844 });
  await app.open(`/contracts/${await billedRental(app)}`);
  for (const label of ["Meter", "Line", "More"]) {
    await page.locator(".menu > summary", { hasText: label }).click();
    await app.audit();
    const { x, width } = (await page.locator(".menu[open] > div").boundingBox())!;
    assert(x >= 0 && x + width <= 390, `${label} lies from ${x} to ${x + width}`);
    await page.keyboard.press("Escape");
  }
});
