import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { scenario, shows } from "./harness";
import { fill, fitsAPhone, menu, press, row, submit } from "./moves";

scenario("an admin adds a webhook, sees it fail, and replays an event", "demo that sends", async (app) => {
  const { page, open, api } = app;
  let status = 500;
  const taken: unknown[] = [];
  const receiver = createServer((request, response) => {
    if (status === 204) taken.push(request.headers["webhook-id"]);
    response.writeHead(status, { "Retry-After": "600", Connection: "close" }).end();
  }).unref();
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/events`;

  await open("/webhooks");
  await shows(row(page, "Accounting system"), "Paused");
  await press(page, "New webhook");
  await fill(page, { Address: "events", "What it is for": "Workshop" });
  await page.getByLabel("Every kind of event").uncheck();
  await press(page, "Add the webhook");
  await shows(page.getByRole("dialog"), "Tick this, or some kinds below.");
  await page.getByLabel("Reading recorded").check();
  await press(page, "Add the webhook");
  await shows(page.getByRole("dialog"), "write a whole web address");
  await fill(page, { Address: address });
  await app.audit();
  await press(page, "Add the webhook");
  await shows(page.locator(".secret"), /^whsec_/);
  await press(page, "Done");
  await fitsAPhone(page);

  await api(`mutation { readingRecord(input: { unitNumber: "EX-1001", value: "1566" }) { userErrors { message } } }`);
  await row(page, "Workshop").getByRole("link").click();
  await shows(page.locator(".card", { hasText: "Held up" }), "the receiver answered 500");
  await shows(row(page, "Reading recorded"), "Failed");
  await app.audit();
  await fitsAPhone(page);

  status = 204;
  await press(page, "Try now");
  await row(page, "Delivered").getByRole("button", { name: "Replay" }).click();
  await shows(page.getByRole("dialog"), '"type": "reading.recorded"');
  await submit(app);
  await row(page, "Delivered").nth(1).waitFor();
  assert.deepEqual(taken, [taken[0], taken[0]]);

  await menu(page, "More", "Delete");
  await submit(app);
  await shows(page.locator("h1"), "Webhooks");
  await row(page, "Workshop").waitFor({ state: "detached" });
});
