// A small American yard, invented, from an empty database to the end of its first week.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { type App, password, scenario, shows } from "./harness";
import { choose, fill, fitsAPhone, menu, pick, press, row, scanCode, submit } from "./moves";
import { daysAgo, invoiceTotals, make, wall } from "./yard";

const main = (page: Page) => page.locator("main");
const total = (page: Page) => page.locator(".due");
const posted = (page: Page) => page.getByRole("status", { name: "Posted" });
const go = (page: Page, name: string) => page.getByRole("navigation").getByRole("link", { name, exact: true }).click();

async function isPdf(page: Page, url: string) {
  assert.equal((await (await page.request.get(url)).body()).subarray(0, 5).toString(), "%PDF-", url);
}

scenario("a small yard's first week, in the counter role", "new", async (app) => {
  await setUp(app);
  await signInAsClerk(app);
  await rentTheExcavator(app);
  await rentFrames(app);
  await takeBackSomeFrames(app);
  await callOffAndReturn(app);
  await reserveAndPickUp(app);
  await sellGrease(app);
  assert.deepEqual(await invoiceTotals(app.api), ["187.00", "1185.58", "44.00", "26.40"]);
});

async function setUp(app: App) {
  const { page, api } = app;
  await app.open("/");
  await fill(page, { "Admin key": app.key, Username: "owner", Password: password, "Password again": password });
  await press(page, "Create user");
  await fill(page, { "Company name": "Test Yard", "Time zone": "America/Phoenix", "Sales tax or VAT": "10" });
  await press(page, "Save and go on");
  await fill(page, {
    "Class name": "Excavator",
    "Short code": "EXC",
    "Day rent": "325",
    "Week rent": "975",
    "Price beyond what is included": "30",
  });
  await press(page, "Save and go on");
  await page.getByText("It rents at the rates of Excavator").waitFor();
  // The week is keyed after the fact, so the units must have been there before it.
  const { productClass } = await api<{ productClass: { id: string } }>('{ productClass(code: "EXC") { id } }');
  const acquiredAt = daysAgo(30);
  await make(api, "equipmentCreate", "EquipmentInput", "equipment", {
    unitNumber: "EX-1",
    productClassId: productClass.id,
    acquiredAt,
    meters: [{ kind: "HOURS", original: "410" }],
  });
  const bucket = await make(api, "productClassCreate", "ProductClassInput", "productClass", {
    code: "BKT",
    name: "Bucket",
    terms: { rates: [{ unit: "WEEK", price: "0" }] },
  });
  await make(api, "equipmentCreate", "EquipmentInput", "equipment", {
    unitNumber: "BK-1",
    productClassId: bucket,
    acquiredAt,
  });
  await make(api, "userCreate", "UserCreateInput", "user", { username: "clerk", password, role: "COUNTER" });

  await app.open("/classes/new");
  await fill(page, { Name: "Scaffold frame", Code: "FRM" });
  await page.getByLabel("Counted by the piece").check();
  await press(page, "Remove rate 1");
  await page.getByLabel("Rent", { exact: true }).first().fill("6");
  await fill(page, { Rent: "18", "Pieces owned": "60", "Replacement price": "4" });
  await press(page, "Save");
  await shows(row(page, "Scaffold frame"), "60 pieces");
  await fitsAPhone(page);
  for (const [Name, Code, Price] of [
    ["Delivery", "DEL", "80"],
    ["Grease", "0712345", "12"],
  ] as const) {
    await app.open("/goods/new");
    await fill(page, { Name, Code, Price });
    await press(page, "Save");
    await shows(row(page, Name), Code);
  }
  await go(page, "Settings");
  await fill(page, { "Most that the counter may take off": "10" });
  await press(page, "Save settings");
  await shows(page.locator(".toasts"), "Settings saved");
}

async function signInAsClerk({ page }: App) {
  await press(page, "Sign out");
  await fill(page, { Username: "clerk", Password: password });
  await press(page, "Sign in");
  await shows(page.locator(".account"), "Counter");
}

async function addCustomer(app: App, name: string) {
  await app.page.getByRole("combobox", { name: "Customer" }).fill(name);
  await app.page.getByRole("option", { name: "Add a new customer" }).click();
  await submit(app);
}

/** Six and a half days ago: a price over the phone, a quote, and the check-out. */
async function rentTheExcavator(app: App) {
  const { page } = app;
  await go(page, "Prices");
  await shows(row(page, "Excavator"), /325\.00.*975\.00.*30\.00 each/);
  await fitsAPhone(page);
  await go(page, "Check out");
  await scanCode(page, "EX-1");
  await page.getByRole("group", { name: "EX-1" }).waitFor();
  await page.getByLabel("A week").check();
  await shows(total(page), "$1,072.50");

  await addCustomer(app, "Alder Paving");
  await fill(page, { "Time out": wall(6.5), Discount: "25" });
  assert.equal(
    await page.getByLabel("Due back").inputValue(),
    await weekAfter(page),
    "a week counts from the time out",
  );
  await shows(page.getByRole("alert"), "the counter's limit of 10%");
  await fill(page, { Discount: "10", "Damage waiver": "12", "Deposit taken": "300", "Meter out: Hours": "4100" });
  await choose(page, "Deposit paid by", "Check");
  await scanCode(page, "BK-1");
  await page.getByRole("group", { name: "BK-1" }).waitFor();
  await pick(page, "Unit", "Delivery");
  const estimate = page.getByRole("region", { name: "Estimate" });
  await shows(estimate, /975\.00.*−97\.50.*105\.30.*40 h included, then 30\.00 each.*Delivery.*Total1,169\.08/);
  await shows(estimate, /[A-Z][a-z]{2} \d+, \d{4} \d+:\d\d [AP]M to/);
  await app.audit();
  await fitsAPhone(page);

  const [quote] = await Promise.all([
    page.context().waitForEvent("request", (sent) => sent.url().endsWith("/quote")),
    press(page, "Print a quote"),
  ]);
  await isPdf(page, quote.url());
  await go(page, "Contracts");
  await go(page, "Check out");
  await shows(total(page), "$1,169.08");
  await press(page, "Check out");
  await page.locator(".question input:focus").waitFor();
  await shows(page.locator(".question"), /4,100.*410/);
  await fill(page, { "Meter out: Hours": "" });
  await page.locator(".question").waitFor({ state: "detached" });
  await press(page, "Check out");
  await shows(main(page), /Deposit held\$300\.00.*10% off the rent/);
  await press(page, "Sign on screen");
  await fill(page, { Name: "The foreman" });
  const pad = (await page.locator("dialog").locator("canvas, svg:not(.icon)").boundingBox())!;
  await page.mouse.move(pad.x + 30, pad.y + 60);
  await page.mouse.down();
  await page.mouse.move(pad.x + 200, pad.y + 30, { steps: 8 });
  await page.mouse.up();
  await submit(app);
  await shows(main(page), "Signed by The foreman");
  for (const name of ["Print agreement", "Print the receipt"]) {
    await isPdf(page, (await page.getByRole("link", { name }).getAttribute("href"))!);
  }
  await app.audit();
  await fitsAPhone(page);
}

async function weekAfter(page: Page) {
  const out = await page.getByLabel("Time out").inputValue();
  return new Date(Date.parse(`${out}Z`) + 7 * 86_400_000).toISOString().slice(0, 16);
}

async function rentFrames(app: App) {
  const { page } = app;
  await go(page, "Check out");
  await addCustomer(app, "Birch Masonry");
  await pick(page, "Unit", "Scaffold frame");
  await page.locator('[name$="quantity"]:focus').waitFor();
  await page.keyboard.type("40");
  await fill(page, { "Time out": wall(5) });
  await page.getByLabel("4 weeks", { exact: true }).check();
  await shows(total(page), "$792.00");
  await press(page, "Check out");
  await shows(main(page), "Pieces40");
}

/** 25 are back and 2 are lost: a week's rent for 27, and 4.00 for each that is lost. */
async function takeBackSomeFrames(app: App) {
  const { page } = app;
  await main(page).getByRole("link", { name: "Return" }).click();
  await fill(page, { "Pieces back": "41" });
  await shows(page.locator("small.error"), "40 pieces out");
  await fill(page, { "Pieces back": "25", "Pieces lost": "2" });
  await shows(total(page), "$187.00");
  await app.audit();
  await fitsAPhone(page);
  await press(page, "Post return");
  await shows(posted(page), "stays open");
  await posted(page).getByRole("link", { name: /^C-/ }).click();
  await shows(main(page), "Still out13");
  await menu(page, "Line", "Change the rates");
  await fill(page, { "Rent for one week": "7" });
  await submit(app);
  await shows(main(page), /Rate changes.*7\.00 \/ week/);
}

async function callOffAndReturn(app: App) {
  const { page } = app;
  await go(page, "Contracts");
  await fitsAPhone(page);
  await row(page, "Alder Paving").getByRole("link").click();
  await menu(page, "More", "Add goods or services");
  await fill(page, { "Fee or item": "Fuel can", Price: "15" });
  await submit(app);
  await press(page, "Call off");
  await fill(page, { "Rent stops": wall(1), "Note for the driver": "Behind the gate" });
  await submit(app);
  await shows(main(page), /Off rent.*reference OFF-\d+/);
  await go(page, "Pick-ups");
  await shows(row(page, "EX-1"), /Behind the gate.*OFF-\d+/);
  await fitsAPhone(page);

  await scanCode(page, "EX-1");
  await page.locator(".counts input:focus").waitFor();
  await page.keyboard.type("440");
  await scanCode(page, "BK-1");
  const bucket = page.getByRole("region", { name: "BK-1" });
  await bucket.getByLabel("Needs repair").waitFor();
  await shows(bucket, "Called off from");
  assert.equal(await bucket.getByLabel("Fuel added").count(), 0, "a bucket takes no fuel");
  // The estimate and the can, with tax, less the deposit.
  await shows(total(page), "$885.58");
  await press(page, "Check");
  await press(page, "Post return");
  await shows(posted(page), /Paid\$885\.58 \(Check\)Left to pay\$0\.00/);

  await posted(page).getByRole("link", { name: /^C-/ }).click();
  await menu(page, "More", "Add goods or services");
  await fill(page, { "Fee or item": "Cleaning", Price: "40" });
  await submit(app);
  await shows(main(page), "Balance due$44.00");
}

/** The only excavator is promised to one customer, so another's check-out is stopped. */
async function reserveAndPickUp(app: App) {
  const { page } = app;
  await go(page, "Check out");
  await pick(page, "Customer", "Birch Masonry");
  await page.locator("[data-scan]:focus").waitFor();
  await scanCode(page, "EXC");
  await page.getByLabel("Machines").waitFor();
  await fill(page, { "Time out": wall(-2) });
  await page.getByLabel("A day").check();
  await press(page, "Reserve");
  await shows(main(page), "Reserved from");

  await scanCode(page, "EX-1");
  await shows(main(page), "Birch Masonry has reserved Excavator");
  await pick(page, "Customer", "Alder Paving");
  await page.getByLabel("A week").check();
  await page.locator(".question").waitFor();
  await press(page, "Check out");
  await page.locator(".question input:focus").waitFor();
  await press(page, "Start again");

  await scanCode(page, "EX-1");
  await page.getByRole("button", { name: /^Check out C-/ }).click();
  await page.getByLabel("Machines").waitFor();
  await page.getByRole("group", { name: "EX-1" }).waitFor();
  await press(page, "Check out");
  await shows(main(page), /Open.*Rental for Birch Masonry.*EX-1/);
}

async function sellGrease(app: App) {
  const { page } = app;
  await go(page, "Sale");
  await pick(page, "Customer", "Alder Paving");
  await scanCode(page, "0712345");
  await fill(page, { Quantity: "2" });
  await shows(page.getByRole("region", { name: "Bill" }), "Total26.40");
  await press(page, "Cash");
  await app.audit();
  await press(page, "Post the sale");
  await shows(page.getByRole("region", { name: "Totals" }), /Total\$26\.40.*Balance due\$0\.00/);
  await fitsAPhone(page);
}
