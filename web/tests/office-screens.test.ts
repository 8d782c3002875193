import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dealer } from "./dealer";
import { type App, password, scenario, shows } from "./harness";
import { press, row } from "./moves";
import { daysAgo, make } from "./yard";

const reports = [
  "revenue",
  "usage",
  "utilisation",
  "unbilled-overage",
  "balances-by-age",
  "overdue-returns",
  "missing-readings",
  "service-due",
  "tax",
  "meter-journal",
  "invoices",
];
const lists = ["/equipment", "/customers", "/invoices", "/classes", "/goods", "/plans", "/models"];
const screens = [
  ...lists,
  ...reports.map((name) => `/reports?show=${name}`),
  "/prices",
  "/pick-ups",
  "/sale",
  "/reservations",
  "/reservations/availability",
  "/reservations/day-sheet",
  "/dashboard",
  "/reports",
  "/readings",
  "/import",
  "/import/move-in",
  "/batches",
  "/runs",
  "/mail",
  "/cash-up",
  "/journal",
  "/journal/accounts",
  "/settings",
  "/users",
  "/feeds",
  "/webhooks",
  "/audit",
  "/equipment/new",
];

/** The screen has loaded with no failure, and fits a tablet held upright. */
async function sound({ page }: App) {
  await page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
  assert.deepEqual(await page.locator(".notice.bad").allInnerTexts(), [], page.url());
  assert.doesNotMatch(
    await page.locator("main").innerText(),
    /undefined|NaN|\bnull\b|went wrong|Page not found/,
    page.url(),
  );
  assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${page.url()} is too wide`);
}

scenario("every screen of the sample business is sound and accessible", "demo", async (app) => {
  const { page, open, audit } = app;
  await page.setViewportSize({ width: 768, height: 1024 });
  for (const path of screens) {
    await open(path);
    await sound(app);
    await audit();
    for (const link of await page.locator("a[download]").all()) {
      const href = (await link.getAttribute("href"))!;
      const answer = await page.request.get(href);
      assert.equal(answer.status(), 200, href);
      assert.match(answer.headers()["content-type"]!, /csv|spreadsheet/, href);
    }
    if (!lists.includes(path)) continue;
    await page.locator("tbody a").first().click();
    await page.locator("a.back").waitFor();
    await sound(app);
    await audit();
  }
});

scenario("every screen of an empty business is sound, and a wrong address says so", "empty", async (app) => {
  for (const path of screens) {
    await app.open(path);
    await sound(app);
    if (lists.includes(path)) await shows(app.page.locator(".empty"), "yet");
  }
  for (const list of [...lists, "/batches", "/runs"]) {
    await app.open(`${list}/987654`);
    await shows(app.page.locator("h1"), "No such");
  }
});

scenario("a report's filter is in its URL, its figures and its download", "empty", async ({ page, open, api }) => {
  const { plain, minimum, bill } = await dealer(api);
  await bill(plain.contractId);
  await bill(minimum.contractId, daysAgo(20).slice(0, 10));
  await open("/dashboard");
  await shows(page.locator(".stats"), "Revenue this month$600.00");
  await shows(page.getByRole("table", { name: "Missing readings" }), "CP-2");
  await page.getByRole("link", { name: "Report", exact: true }).first().click();
  await shows(row(page, "Total"), "600.00");
  await page.getByRole("combobox", { name: "Unit" }).fill("CP-1");
  await page.getByRole("option", { name: "CP-1" }).click();
  await press(page, "Customer");
  await page.reload();
  await shows(row(page, "School"), /200\.00250\.00.*450\.0045\.00495\.00/);
  const csv = await page.request.get((await page.getByRole("link", { name: "CSV" }).getAttribute("href"))!);
  assert.match(await csv.text(), /School.*450\.00,45\.00,495\.00/);
});

scenario("each role sees only what it may do", "empty", async ({ page, open, api }) => {
  const { plain, bill } = await dealer(api);
  await bill(plain.contractId);
  const added = {
    VIEWER: {
      links: [
        "Contracts",
        "Reservations",
        "Equipment",
        "Customers",
        "Invoices",
        "Pick-ups",
        "Prices",
        "Receipts",
        "Mail",
        "Cash-up",
        "Journal",
        "Dashboard",
        "Reports",
        "API explorer",
      ],
      buttons: [],
      barred: "/readings",
    },
    COUNTER: {
      links: ["Return", "Check out", "Sale", "Key readings", "Import", "Batches"],
      buttons: ["Record a payment"],
      barred: "/runs",
    },
    BILLING: {
      links: ["Billing run", "Product classes", "Goods and services", "Rate plans", "Models"],
      buttons: ["Reverse", "Credit part", "Write off", "Put right", "Put right"],
      barred: "/users",
    },
    ADMIN: { links: ["Settings", "Users and keys", "Feeds", "Webhooks", "Audit trail"], buttons: [], barred: "" },
  };
  const [links, buttons]: [string[], string[]] = [[], []];
  for (const [role, more] of Object.entries(added)) {
    const username = `the-${role}`;
    await make(api, "userCreate", "UserCreateInput", "", { username, password, role });
    await page.request.post("/auth/sign-in", { data: { username, password } });
    links.push(...more.links);
    buttons.push(...more.buttons);
    await open("/invoices/2");
    assert.deepEqual((await page.getByRole("navigation").getByRole("link").allInnerTexts()).sort(), links.sort(), role);
    assert.deepEqual(
      (await page.locator("main :is(button, summary).button").allInnerTexts()).sort(),
      buttons.sort(),
      role,
    );
    for (const name of more.links) {
      await page.getByRole("navigation").getByRole("link", { name, exact: true }).click();
      await page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
      assert.deepEqual(await page.locator(".notice.bad").allInnerTexts(), [], `${name} as ${role}`);
    }
    if (!more.barred) continue;
    await open(more.barred);
    await shows(page.locator("h1"), "Not for your role");
  }
});

scenario(
  "the explorer loads only when opened, from this server alone, and runs an example",
  "demo",
  async ({ page, url, open }) => {
    const asked: string[] = [];
    page.on("request", (request) => asked.push(request.url()));
    await open("/dashboard");
    assert(!asked.some((each) => each.includes("graphiql")));
    await page.getByRole("link", { name: "API explorer" }).click();
    const explorer = page.frameLocator("iframe");
    await shows(explorer.getByLabel("Query Editor"), "returnPreview");
    assert.equal(
      await explorer.getByRole("tab").count(),
      readdirSync("../examples").filter((name) => name.endsWith(".graphql")).length,
    );
    await explorer.getByRole("button", { name: /Execute query/ }).click();
    await shows(explorer.getByLabel("Result Window"), '"charges"');
    await explorer.getByRole("button", { name: "Show Documentation Explorer" }).click();
    await shows(explorer.locator(".graphiql-doc-explorer"), "Mutation");
    assert.deepEqual(
      asked.filter((each) => !each.startsWith(url) && !each.startsWith("data:")),
      [],
    );
  },
);
