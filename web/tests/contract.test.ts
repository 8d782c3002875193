import assert from "node:assert/strict";
import { password, scenario, shows } from "./harness";
import { fill, menu, pick, press, submit } from "./moves";
import { daysAgo, invoiceTotals, make, wall, yard } from "./yard";

scenario("an empty database reaches its first invoice without a query", "new", async (app) => {
  const { page } = app;
  await app.open("/");
  await fill(page, { "Admin key": app.key, Username: "owner", Password: password, "Password again": password });
  await app.audit();
  await press(page, "Create user");

  await fill(page, { "Company name": "Test Yard", "Time zone": "Mars/Olympus", "Sales tax or VAT": "10" });
  await press(page, "Save and go on");
  await page.locator('[name="timeZone"][aria-invalid="true"]:focus').waitFor();
  await app.audit();
  await fill(page, { "Time zone": "America/Phoenix" });
  await press(page, "Save and go on");
  await fill(page, {
    "Class name": "Excavator",
    "Short code": "EX",
    "Day rent": "300",
    "Week rent": "1,200",
    "Price beyond what is included": "34.09",
  });
  await app.audit();
  await press(page, "Save and go on");
  await fill(page, { "Unit number": "EX-1", "Its meter shows": "1100" });
  await press(page, "Add the unit");
  await page.getByRole("link", { name: "Check EX-1 out" }).click();

  await shows(page.getByRole("group", { name: "EX-1" }), "1,200.00 / week");
  await page.getByRole("combobox", { name: "Customer" }).fill("Alder Paving");
  await page.getByRole("option", { name: "Add a new customer" }).click();
  await submit(app);
  await fill(page, { "Time out": wall(1.9), "Deposit taken": "200", "Meter out: Hours": "900" });
  await press(page, "Check out");
  await shows(page.locator("small.error"), "is below");
  await fill(page, { "Meter out: Hours": "", "PO number": "PO-7" });
  await press(page, "Check out");
  await shows(page.locator("main"), /Deposit held\$200\.00.*PO-7/);
  await app.audit();

  await page.locator("main").getByRole("link", { name: "Return" }).click();
  await page.getByLabel("Meter in").fill("1118");
  await press(page, "Post return");
  // Two days and 2 h over, with tax.
  await shows(page.getByRole("status", { name: "Posted" }), /\$735\.00.*Left to pay\$535\.00/);
  const { contracts } = await app.api<{ contracts: { totalCount: number } }>("{ contracts { totalCount } }");
  assert.equal(contracts.totalCount, 1, "the refused check-out's draft was taken up again");
});

scenario("a meter exchange, a unit exchange and off-rent time reach the bill", "empty", async (app) => {
  const { page, api } = app;
  const id = await (await yard(api)).rent(3.9, "EX-1");
  await app.open(`/contracts/${id}`);
  await menu(page, "Meter", "Replace the meter");
  await fill(page, { "Old meter stopped at": "1110", "New meter started at": "2", "Replaced at": wall(3) });
  await submit(app);

  await press(page, "Record a reading");
  await fill(page, { Reading: "90", "Read at": wall(2) });
  await press(page, "Record it");
  await shows(page.getByRole("alert"), "have passed");
  await fill(page, { Reading: "9" });
  await submit(app);

  await menu(page, "Line", "Exchange the unit");
  await fill(page, { "Meter in: Hours": "12", "Exchanged at": wall(1) });
  await pick(page, "Unit going out", "EX-2");
  await submit(app);
  await shows(page.getByRole("list", { name: "Timeline" }), "EX-1 exchanged for EX-2");

  await menu(page, "Line", "Put off rent");
  await fill(page, { From: wall(3), Until: wall(2), Why: "Rain" });
  await submit(app);
  await press(page, "Record a payment");
  await fill(page, { Amount: "100" });
  await press(page, "Record it");
  await shows(page.getByRole("dialog"), "The rest would stay on it as credit.");
  await press(page, "It is right: go on");
  await shows(page.locator(".stats"), "Paid$100.00");

  await page.locator("main").getByRole("link", { name: "Return" }).click();
  await page.getByLabel("Meter in").fill("1106");
  // 10 h on the old meter, 10 on the new and 6 on the second unit, against three days' 24.
  await shows(page.locator(".meter-sum"), /Used26\.0 hIncluded24\.0 hCharged2\.0 h/);
  await press(page, "Post return");
  await shows(page.getByRole("status", { name: "Posted" }), "$1,065.00");
});

scenario("a recurring contract with a pool and labour is drafted, billed, held and ended", "empty", async (app) => {
  const { page, api } = app;
  const { customerId } = await yard(api);
  await make(api, "equipmentCreate", "EquipmentInput", "equipment", {
    unitNumber: "CP-1",
    description: "Copier",
    acquiredAt: daysAgo(100),
    meters: [{ kind: "USES", name: "Mono" }],
  });
  await app.open(`/contracts/new?customer=${customerId}`);
  await page.getByLabel("Meters billed").selectOption("EVERY_28_DAYS");
  await page.getByLabel("Base charges billed").selectOption("EVERY_28_DAYS");
  await press(page, "Add a pool");
  await fill(page, { "Pool name": "Pages" });
  await page.getByLabel("Plan").selectOption("own");
  await fill(page, { Rate: "0.01", "Units included": "1000" });
  await pick(page, "Unit", "CP-1");
  await fill(page, { "Base charge": "100" });
  await page.getByLabel("Pool", { exact: true }).selectOption("Pages");
  await press(page, "Add a line");
  await fill(page, { Description: "Support" });
  await page.getByRole("button", { name: "Add a meter" }).last().click();
  await page.getByLabel("Plan").last().selectOption("own");
  await fill(page, { Rate: "80" });
  await app.audit();
  await press(page, "Save and review");

  await press(page, "Start the contract");
  await fill(page, { "First day": wall(28).slice(0, 10) });
  await submit(app);
  await press(page, "Record a reading");
  await fill(page, { Reading: "4000", "Read at": wall(1) });
  await submit(app);
  await press(page, "Record labour");
  await fill(page, { "Work order": "WO-1", "Time worked": "90", Stopped: wall(5) });
  await submit(app);
  await menu(page, "Pool", "Grant service credits");
  await fill(page, { Units: "500" });
  await submit(app);
  await menu(page, "Pool", "Assess the charge now");
  await shows(page.getByRole("dialog"), "$25.00");
  await submit(app);

  await menu(page, "More", "Bill now");
  await submit(app);
  // The first base charge takes the waiting 2,500 pages along. The second comes with 1.5 h of labour.
  assert.deepEqual(await invoiceTotals(api), ["137.50", "242.00"]);
  await menu(page, "More", "Change all prices");
  await fill(page, { "Change by": "5" });
  await submit(app);
  await menu(page, "More", "Hold billing");
  await fill(page, { Why: "Disputed" });
  await submit(app);
  await shows(page.getByRole("alert"), "Disputed");
  await press(page, "Invoices and payments");
  await shows(page.getByRole("table", { name: "Invoices" }), "242.00");
  await app.audit();

  await menu(page, "More", "End the contract");
  await page.getByLabel("Meter in").fill("4010");
  await press(page, "End the contract");
  await shows(page.getByRole("status", { name: "Posted" }), /Ended: CP-1, Support.*has ended/);
});

scenario("a customer named <script> stays text, and a viewer is offered no action", "empty", async (app) => {
  const { page, api } = app;
  const name = `<script>alert(1)</script><img src=x onerror=alert(2)> & "Sons"`;
  const id = await (await yard(api, name)).rent(0.9, "EX-1");
  await app.open("/return");
  await page.keyboard.type("<script>");
  await page.getByRole("option", { name }).click();
  await page.locator(".counts input:focus").waitFor();
  await shows(page.getByRole("heading"), name);

  await make(api, "userCreate", "UserCreateInput", "user", { username: "watcher", password, role: "VIEWER" });
  await press(page, "Sign out");
  await fill(page, { Username: "watcher", Password: password });
  await app.audit();
  await press(page, "Sign in");
  await page.getByRole("link", { name: "Contracts", exact: true }).click();
  await shows(page.getByRole("table"), name);
  await app.audit();
  await app.open(`/contracts/${id}`);
  await shows(page.locator(".page-head"), name);
  assert.equal(await page.locator("main :is(script, img), .page-head .button").count(), 0);
  assert.equal(await page.getByRole("link", { name: /^(Return|Check out)$/ }).count(), 0);
  await app.open("/return");
  await shows(page.locator("main"), "needs the counter role");
});

scenario("a rental draft is saved, changed and checked out later", "empty", async (app) => {
  const { page, api } = app;
  const { customerId, rent } = await yard(api);
  await make(api, "equipmentCreate", "EquipmentInput", "equipment", { unitNumber: "EX-10" });
  await rent(1, "EX-1");
  await app.open(`/check-out?customer=${customerId}`);
  await page.getByRole("combobox", { name: "Unit" }).fill("EX-1");
  await page.keyboard.press("Enter");
  await shows(page.getByRole("alert"), "EX-1 is on rent");
  await page.getByRole("combobox", { name: "Unit" }).fill("SN772");
  await page.keyboard.press("Enter");
  await page.getByRole("group", { name: "EX-2" }).waitFor();
  await page.getByLabel("A week").check();
  await app.audit();
  await press(page, "Save as a draft");

  await menu(page, "More", "Add a line");
  await pick(page, "Unit", "EX-3");
  await submit(app);
  await page.getByRole("link", { name: "EX-3" }).waitFor();
  await menu(page, "Line", "Remove the line");
  await submit(app);
  await menu(page, "More", "Edit details");
  await fill(page, { "Damage waiver": "12.5" });
  await page.getByLabel("Meter billing").selectOption("ENHANCED");
  await submit(app);
  await page.locator("main").getByRole("link", { name: "Check out" }).click();
  await fill(page, { "Meter out: Hours": "1102" });
  await press(page, "Check out");
  await shows(page.locator("main"), /EX-2.*Meter out1,102\.0.*Due back.*Enhanced.*12\.5% of rent/);
  await menu(page, "More", "Cancel the contract");
  await submit(app);
  await shows(page.locator(".page-head"), "Cancelled");
});

scenario("a running contract's meters are added, priced, estimated and retired", "empty", async (app) => {
  const { page, api } = app;
  const { customerId } = await yard(api);
  const lines = [{ unitNumber: "EX-1", baseCharge: "50", meters: [] }];
  const contractId = await make(api, "contractCreate", "ContractInput", "contract", {
    kind: "RECURRING",
    customerId,
    lines,
  });
  await make(api, "contractOpen", "ContractOpenInput", "contract", { contractId, outAt: daysAgo(10) });
  await app.open(`/contracts/${contractId}`);
  const meter = page.getByRole("group", { name: "Hours" });

  await menu(page, "Line", "Add a meter");
  await page.getByLabel("Plan").selectOption("own");
  await page.getByLabel("Priced").selectOption("graduated");
  await page.getByLabel("Rate").first().fill("2");
  await page.getByLabel("Up to").first().fill("1000");
  await fill(page, { Rate: "1", "Billed from": wall(9) });
  await submit(app);
  await menu(page, "Meter", "Edit");
  await fill(page, { "Warning level": "5" });
  await submit(app);
  await press(page, "Record a reading");
  await fill(page, { Reading: "1112", "Read at": wall(3) });
  await submit(app);
  await menu(page, "Meter", "Estimate a reading");
  await fill(page, { Estimate: "1120", "As of": wall(1) });
  await submit(app);
  await shows(meter, /Past its warning level.*2 graduated tiers/);

  await menu(page, "Line", "Change the base charge");
  await fill(page, { From: wall(-40).slice(0, 10), "New base charge": "60" });
  await submit(app);
  await press(page, "Take back");
  await submit(app);
  await menu(page, "Meter", "Show the readings");
  await shows(page.getByRole("table", { name: "Readings" }), /Estimate.*1,120\.0/);
  await app.audit();
  await page.keyboard.press("Escape");
  await menu(page, "Meter", "Stop billing it");
  await fill(page, { "Final reading": "1113" });
  await submit(app);
  await press(page, "Invoices and payments");
  await shows(page.locator(".charge-row > summary"), "26.00");
  await press(page, "Standard or enhanced");
  await shows(page.locator("main"), "would cost the same");
});
