import assert from "node:assert/strict";
import { counts } from "./dealer";
import { password, scenario, shows } from "./harness";
import { choose, fill, menu, press, row, submit } from "./moves";
import { make } from "./yard";

scenario("an empty business gets its settings, prices, a unit and a customer", "empty", async (app) => {
  const { page, open, api, audit } = app;
  await open("/settings");
  await press(page, "Add a tax code");
  await fill(page, { Name: "Test Hire", Code: "VAT", Rate: "20", "Time zone": "Nowhere" });
  await choose(page, "Default tax code", "VAT");
  await press(page, "Save settings");
  await shows(page.locator(".field", { hasText: "Time zone" }).locator(".error"), "Nowhere");
  await fill(page, { "Time zone": "Europe/Dublin" });
  await press(page, "Save settings");
  await shows(page.locator(".brand"), "Test Hire");

  await open("/classes/new");
  await fill(page, { Name: "Digger", Code: "DIG", Rate: "34.09" });
  for (const [i, rent] of ["100", "350", "900"].entries())
    await page.getByLabel("Rent", { exact: true }).nth(i).fill(rent);
  await shows(page.locator(".with-try-out > .card"), /64 h included\$650\.00/);
  await press(page, "Save");
  await shows(row(page, "Digger"), /100\.00.*350\.00.*900\.00.*34\.09/);

  await open("/plans/new");
  await choose(page, "Priced", "Graduated tiers");
  await page.getByLabel("Up to").first().fill("8000");
  await page.getByLabel("Rate", { exact: true }).first().fill("0.0009");
  await fill(page, { Name: "Tiered", Rate: "0.0008", "Units included": "3000", "Used in period 1": "12000" });
  await shows(page.getByLabel("Charge for period 1"), "$7.70");
  await fill(page, { "Service credits at the start": "5000" });
  await shows(page.getByLabel("Charge for period 1"), "$3.20");
  await audit();
  await press(page, "Save");
  await shows(row(page, "Tiered"), "3,000");

  await open("/models/new");
  await fill(page, { Model: "QX-1", "Meter name": "Mono" });
  await choose(page, "Rate plan", "Tiered");
  await press(page, "Save");
  await shows(row(page, "QX-1"), "Mono on Tiered");

  await open("/equipment/new");
  await choose(page, "Product class", "Digger");
  await fill(page, { "Unit number": "DG-1", "Count now": "1,200.5" });
  await press(page, "Add the unit");
  await press(page, "Add a service interval");
  await fill(page, { Service: "Oil change", Every: "250", "Next due at LTD": "1201" });
  await submit(app);
  await press(page, "Record a reading");
  await page.getByRole("dialog").getByLabel("Reading", { exact: true }).fill("1201");
  await submit(app);
  await shows(page.locator(".beside"), "Oil change Due");
  await menu(page, "Act", "Mark as done");
  await submit(app);
  await shows(page.locator(".beside"), "in 250.0");
  await menu(page, "Meter", "Edit");
  await fill(page, { "Meter name": "Engine" });
  await submit(app);
  await shows(page.locator("h2"), "Engine");
  await page.locator(".page-head").getByRole("button", { name: "Edit" }).click();
  await choose(page, "Status", "In repair");
  await submit(app);
  await shows(page.locator("h1 + .badge"), "In repair");
  assert.deepEqual(await counts(api), ["1201"]);

  await open("/customers");
  await press(page, "New customer");
  await fill(page, { Name: "Ébène Paving", "Payment terms": "14" });
  await submit(app);
  await shows(page.locator(".facts"), "14 days");
  await menu(page, "More", "Delete");
  await submit(app);
  await shows(page.locator(".empty"), "No customers yet");
});

scenario("saving a class, a plan or the settings untouched changes nothing", "demo", async ({ page, open, api }) => {
  const price =
    "price { perUnit shift graduated { upTo rate flat } volume { upTo rate flat } block { size price } minimumVolume { minimum rate underRate overRate clawback } }";
  const priceChanges = [
    { from: "2040-01-01", percent: "3", yearly: true },
    { from: "2041-06-01", price: { perUnit: "9" } },
    { from: "2042-06-01", included: "5" },
  ];
  await make(api, "ratePlanCreate", "RatePlanInput", "", {
    name: "Changing",
    plan: {
      taxCode: "",
      included: "10",
      allowancePer: "YEAR",
      price: { block: { size: "8", price: "90" } },
      priceChanges,
    },
  });
  const stored = () =>
    api<Record<"productClasses" | "ratePlans", { nodes: { id: string }[] }>>(`{
    productClasses { nodes { id code name terms { prorate fuelPrice taxCode salesAccount meters { kind ${price} } rates { name price allowances { kind included } } } } }
    ratePlans { nodes { id name plan { mode included allowancePer minimumCharge leaveOpen taxCode salesAccount descriptionTemplate ${price} priceChanges { from percent yearly included ${price} } } } }
    company { address timeZone graceMinutes daysPerWeek defaultTaxCode taxCodes { code name percent } readingWindow { daysBefore daysAfter latest } dateOrder decimalMark paperSize invoiceFooter }
  }`);
  const before = await stored();
  for (const [list, { nodes }] of [
    ["/classes", before.productClasses],
    ["/plans", before.ratePlans],
  ] as const) {
    for (const { id } of nodes) {
      await open(`${list}/${id}`);
      await press(page, "Save");
      await page.waitForURL(list);
    }
  }
  await open("/settings");
  await press(page, "Save settings");
  await shows(page.locator(".toasts"), "saved");
  assert.deepEqual(await stored(), before);
});

scenario("a user and a key are made, the key is revoked, and the audit trail says so", "empty", async (app) => {
  const { page, url, open } = app;
  await open("/users");
  await press(page, "New user");
  await fill(page, { Username: "clerk", Password: password });
  await submit(app);
  await shows(row(page, "clerk"), "Counter");

  await press(page, "New key");
  await fill(page, { "What it is for": "feed" });
  await press(page, "Make the key");
  const headers = {
    Authorization: `Bearer ${await page.locator(".secret").innerText()}`,
    "Content-Type": "application/json",
  };
  const status = async () =>
    (await fetch(`${url}/graphql`, { method: "POST", headers, body: '{"query":"{ me { role } }"}' })).status;
  assert.equal(await status(), 200);
  await press(page, "Done");
  await press(page, "Revoke feed");
  await submit(app);
  assert.equal(await status(), 401);

  await open("/audit?action=userCreate&actor=admin");
  await press(page, "Details");
  await shows(page.getByRole("dialog"), '"clerk"');
  assert.doesNotMatch(await page.getByRole("dialog").innerText(), new RegExp(password));
});
