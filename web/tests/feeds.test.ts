import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { scenario, shows } from "./harness";
import { choose, fill, fitsAPhone, menu, press, submit } from "./moves";
import { daysAgo } from "./yard";

scenario("an admin adds a feed, and the return screen offers its count", "demo that sends", async (app) => {
  const { page, open } = app;
  const machine = {
    EquipmentHeader: { EquipmentID: "EX-1001" },
    CumulativeOperatingHours: { Hour: 65, datetime: daysAgo(3.5 / 24) },
  };
  const provider = createServer((request, response) => {
    const status = request.headers.authorization === "Bearer right" ? 200 : 401;
    response.writeHead(status, { Connection: "close" }).end(JSON.stringify({ Equipment: [machine] }));
  }).unref();
  await once(provider.listen(0, "127.0.0.1"), "listening");

  await open("/feeds");
  await press(page, "New feed");
  await choose(page, "Sign-in", "Bearer token");
  const address = `http://127.0.0.1:${(provider.address() as AddressInfo).port}/Fleet`;
  await fill(page, { Name: "Yellow machines", Address: address, Token: "wrong" });
  await submit(app);
  const card = page.locator(".card", { hasText: "Yellow machines" });
  await shows(card, "401 Unauthorized. Check the credentials.");
  await fitsAPhone(page);
  await card.locator("summary").click();
  await card.getByRole("button", { name: "Edit" }).click();
  await fill(page, { Token: "right" });
  await submit(app);
  await card.getByRole("link", { name: /Batch/ }).click();
  await shows(page.getByRole("main"), /EX-1001.*65 is below.*tracker offset/s);

  const { search } = await app.api<{ search: { equipment: { id: string } }[] }>(
    `{ search(text: "EX-1001", first: 1) { equipment { id } } }`,
  );
  await open(`/equipment/${search[0]!.equipment.id}`);
  await menu(page, "Meter", "Edit");
  await fill(page, { "Tracker offset": "1500" });
  await submit(app);

  await open("/return");
  await page.keyboard.type("EX-1001\n");
  await shows(page.locator(".dial"), /The tracker read 1,565.0\sh, 3 hours ago/);
  assert.equal(await page.getByLabel("Meter in").inputValue(), "");
  await press(page, "Use this count");
  await shows(page.getByRole("main"), "3,325.09");
  await fitsAPhone(page);
});
