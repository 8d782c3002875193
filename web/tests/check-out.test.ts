import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { type App, password, scenario, shows } from "./harness";
import { choose, fill, menu, pick, press, row, scanCode, submit } from "./moves";
import { daysAgo, invoiceTotals, make, wall, yard } from "./yard";

const total = (page: Page) => page.locator(".due");

interface Stored {
  status: string;
  startsAt: string;
  dueBackAt: string;
  lines: { quantity: string; discountPercent: string; equipment: { unitNumber: string } | null }[];
}

async function contracts(api: App["api"]) {
  const fields = "status startsAt dueBackAt lines { quantity discountPercent equipment { unitNumber } }";
  return (await api<{ contracts: { nodes: Stored[] } }>(`{ contracts { nodes { ${fields} } } }`)).contracts.nodes;
}

const daysOf = ({ startsAt, dueBackAt }: Stored) => (Date.parse(dueBackAt) - Date.parse(startsAt)) / 86_400_000;

scenario("a known customer's week is checked out in five keys beyond the name and the scan", "empty", async (app) => {
  const { page, api } = app;
  await yard(api);
  // The counter's clock runs fast, which must not turn a week into eight days.
  await page.clock.setSystemTime(Date.now() + 600_000);
  await app.open("/check-out");
  await page.locator("[name=customerId]:focus").waitFor();
  await page.keyboard.type("Alder");
  await page.keyboard.press("Enter");
  await page.locator("[data-scan]:focus").waitFor();
  await scanCode(page, "EX-1");
  await page.locator("[name=days]:focus").waitFor();
  await shows(total(page), "First day$330.00");
  for (const key of ["ArrowRight", "ArrowRight", "Enter", "Enter"]) await page.keyboard.press(key);
  await shows(page.locator("main"), /Rental for Alder Paving.*\$1,320\.00 if it is back on time/);
  const [week] = await contracts(api);
  assert.equal(week?.status, "OPEN");
  assert(daysOf(week) > 6.99 && daysOf(week) <= 7, `${daysOf(week)} days`);

  await menu(page, "More", "Edit details");
  await press(page, "a week");
  await submit(app);
  assert.equal(Math.round(daysOf((await contracts(api))[0]!)), 14, "an extension counts from the due time");
});

scenario(
  "what is cleared after a quote is cleared on the contract, and rent is billed in advance",
  "empty",
  async (app) => {
    const { page, api } = app;
    const { customerId } = await yard(api);
    await app.open(`/check-out?customer=${customerId}`);
    await page.locator("[data-scan]:focus").waitFor();
    await scanCode(page, "EX-1");
    await page.getByLabel("4 weeks", { exact: true }).check();
    await page.getByText("Terms: meter billing").click();
    await fill(page, { "Damage waiver": "12" });
    await choose(page, "Tax", "None");
    await shows(total(page), "$3,360.00");
    await press(page, "Print a quote");
    await shows(page.locator(".page-head"), "Saved so far as the draft");

    await fill(page, { "Damage waiver": "" });
    await choose(page, "Tax", "The customer's usual");
    await choose(page, "Cycle invoices", "Weekly");
    await page.getByLabel("Bill rent in advance").check();
    await shows(total(page), "$3,300.00");
    await press(page, "Check out");
    await shows(page.locator("main"), /Rental for Alder Paving.*\$3,300\.00 if it is back on time/);
    assert.deepEqual(await invoiceTotals(api), ["1320.00"]);
  },
);

scenario("a reservation is changed, and a lost answer checks it out once", "empty", async (app) => {
  const { page, api } = app;
  const { customerId, productClassId } = await yard(api);
  const contractId = await make(api, "contractCreate", "ContractInput", "contract", {
    customerId,
    lines: [{ productClassId, quantity: "2" }],
  });
  await app.open(`/contracts/${contractId}`);
  await menu(page, "More", "Change or reserve it");
  await page.getByLabel("Machines").waitFor();
  await fill(page, { "Time out": wall(-20), Machines: "4" });
  await press(page, "Reserve");
  await shows(page.locator("small.error"), "needs a time due back");
  await page.getByLabel("A day").check();
  await page.locator(".question").waitFor();
  await press(page, "Reserve");
  await page.locator(".question input:focus").waitFor();
  await page.keyboard.press("Space");
  await press(page, "Reserve");
  await shows(page.locator("main"), /Reserved from.*Machines4/);

  // The customer comes three weeks early, wants two after all, and bargains.
  await page.locator("main").getByRole("link", { name: "Check out" }).click();
  await page.getByLabel("Machines").waitFor();
  await fill(page, { Machines: "2", Discount: "150" });
  await page.locator('[name$="discountPercent"][aria-invalid="true"]').waitFor();
  await shows(page.getByRole("region", { name: "Estimate" }), "No estimate yet");
  await fill(page, { Discount: "10" });
  await page.getByText("Give it its own rates").click();
  await fill(page, { "Rent for one day": "250" });
  await page.getByLabel("A day").check();
  await scanCode(page, "EX-2");
  await page.getByRole("group", { name: "EX-2" }).waitFor();
  await press(page, "Check out");
  await shows(page.locator("small.error"), "Scan the Excavator that goes out");
  await pick(page, "Unit", "EX-3");
  await page.getByRole("group", { name: "EX-3" }).waitFor();
  await shows(total(page), "$495.00");
  await app.audit();

  app.expectError(/ERR_CONNECTION_RESET/);
  await page.route("/graphql", async (route) => {
    if (!route.request().postData()?.includes("contractOpen")) return route.fallback();
    await route.fetch();
    await route.abort("connectionreset");
  });
  await press(page, "Check out");
  await shows(page.getByRole("alert"), "The server did not answer");
  await page.unroute("/graphql");
  await page.reload();
  await press(page, "Check out");
  await shows(page.locator("main"), /Rental for Alder Paving.*\$495\.00 if it is back on time/);
  const stored = await contracts(api);
  assert.deepEqual(
    stored.map(({ status, lines }) => [
      status,
      ...lines.map((line) => `${line.equipment?.unitNumber} less ${line.discountPercent}`).sort(),
    ]),
    [["OPEN", "EX-2 less 10", "EX-3 less 10"]],
  );
});

scenario("a scan finds today's reservation, and a customer on hold is for the billing role", "empty", async (app) => {
  const { page, api } = app;
  const { customerId } = await yard(api);
  const contractId = await make(api, "contractCreate", "ContractInput", "contract", {
    customerId,
    lines: [{ unitNumber: "EX-1", discountPercent: "30" }],
  });
  const times = { outAt: daysAgo(0.01), dueBackAt: daysAgo(-0.9) };
  await make(api, "contractReserve", "ContractReserveInput", "contract", { contractId, ...times });
  await make(api, "companyUpdate", "CompanyUpdateInput", "", { counterDiscountPercent: "5" });
  const held = await make(api, "customerCreate", "CustomerInput", "customer", {
    name: "Cedar",
    creditHold: "Two cheques bounced",
  });
  await make(api, "userCreate", "UserCreateInput", "user", { username: "clerk", password, role: "COUNTER" });
  await page.request.post("/auth/sign-in", { data: { username: "clerk", password } });

  const scripts: string[] = [];
  page.on("request", (sent) => scripts.push(sent.url()));
  await app.open("/check-out");
  await page.locator("[name=customerId]:focus").waitFor();
  await scanCode(page, "EX-1");
  await shows(page.locator(".page-head"), "Reservation");
  // The discount is beyond the clerk's limit, but an admin gave it.
  await shows(total(page), "$231.00");
  assert.deepEqual(
    scripts.filter((url) => url.includes("/screens-")),
    [],
    "check-out needs none of the later screens",
  );
  await press(page, "Check out");
  await shows(page.locator("main"), /Open.*Rental for Alder Paving/);

  await app.open(`/check-out?customer=${held}`);
  await page.locator("[data-scan]:focus").waitFor();
  await scanCode(page, "EX-2");
  await shows(total(page), "$330.00");
  await shows(page.locator(".question"), "Two cheques bounced");
  await page.getByLabel("I have checked this").check();
  await press(page, "Check out");
  await shows(page.getByRole("alert"), "This sends equipment to a customer who is on hold");
  await press(page, "Start again");
  await page.locator("[name=customerId]:focus").waitFor();
  await app.open("/contracts");
  await shows(row(page, "Cedar"), "Cancelled");
});
