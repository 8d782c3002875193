import assert from "node:assert/strict";
import { scenario, shows } from "./harness";
import { fitsAPhone, press, row, submit } from "./moves";

scenario("a customer on a phone answers the mailed request, and the clerk posts the reading", "demo", async (app) => {
  const { page, open, api, audit } = app;
  await open("/mail");
  await row(page, "a request").filter({ hasText: "Sent" }).getByRole("link").first().click();
  await shows(page.locator(".mail-text"), "CP-7006 Mono");
  await fitsAPhone(page);
  const link = (await page.getByRole("link", { name: "Open the customer's link" }).getAttribute("href"))!;
  const token = /#(\w+)/.exec(link)![1]!;

  // The customer has no sign-in.
  const clerk = await page.context().cookies();
  await page.context().clearCookies();
  await page.goto("about:blank");
  await page.setViewportSize({ width: 390, height: 844 });
  const fetched: string[] = [];
  page.on("request", (request) => fetched.push(`${request.url().split("#")[0]} ${request.headers().referer ?? ""}`));
  await open(link);
  const machine = page.getByRole("region", { name: "CP-7006" });
  const mono = machine.getByLabel("Mono");
  const last = Number(/Last count: ([\d,]+)/.exec(await machine.innerText())![1]!.replaceAll(",", ""));

  await mono.fill(String(last - 1));
  await press(page, "Send readings");
  await shows(machine, "is below the reading before it");
  await mono.fill(String(last + 900_000));
  await press(page, "Send readings");
  await machine.getByLabel("I have checked, and it is right").waitFor();
  await audit();
  await fitsAPhone(page);
  await mono.fill(String(last + 1200));
  await press(page, "Send readings");
  await shows(page.getByRole("status"), "Thank you");

  await page.getByRole("link", { name: "Your account" }).click();
  await page.getByRole("link", { name: /INV-/ }).first().click();
  await shows(page.getByRole("table", { name: "How it was worked out" }), "Used");
  await audit();
  await fitsAPhone(page);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download the PDF")]);
  assert.match(download.suggestedFilename(), /^INV-\d+\.pdf$/);
  const unwanted = fetched.filter((line) => line.includes(token) || /\/assets\/.*\.(js|css)|graphql/.test(line));
  assert.deepEqual(unwanted, []);

  await page.context().addCookies(clerk);
  await open("/batches");
  await page.getByRole("link", { name: "From customers" }).click();
  await press(page, "Post 1 row");
  await submit(app);
  await shows(page.locator("h1 + .badge"), "Posted");
  const { equipment } = await api<{ equipment: { meters: { current: string }[] } }>(
    `{ equipment(unitNumber: "CP-7006") { meters { current } } }`,
  );
  assert.equal(equipment.meters[0]!.current, String(last + 1200));

  await open("/invoices/1");
  await press(page, "Send invoice");
  await submit(app);
  await shows(page.locator(".card", { hasText: "Send again" }).locator(".badge"), "Sent");
});
