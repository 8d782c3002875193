import assert from "node:assert/strict";
import { scenario, shows } from "./harness";
import { fill, menu, press, row, submit } from "./moves";
import { daysAgo, make, yard } from "./yard";

scenario(
  "reservations show in the calendar and on the day's sheet, and an agreement is signed",
  "empty",
  async (app) => {
    const { page, open, api, audit } = app;
    const { customerId, productClassId, rent } = await yard(api);
    const rented = await rent(2, "EX-1");
    async function reserve(quantity: string, from: number, to: number) {
      const lines = [{ productClassId, quantity }];
      const contractId = await make(api, "contractCreate", "ContractInput", "contract", { customerId, lines });
      const times = { outAt: daysAgo(-from), dueBackAt: daysAgo(-to) };
      await make(api, "contractReserve", "ContractReserveInput", "", { contractId, ...times, confirm: true });
    }
    await reserve("2", -0.01, 3);
    await reserve("1", 2, 5);
    const week = async () => (await row(page, "Excavator").getByRole("button").allInnerTexts()).slice(0, 7).join(" ");

    await open("/reservations/availability");
    await shows(row(page, "Excavator"), "3 owned");
    assert.equal(await week(), "0 0 −1 −1 1 1 2");
    await page
      .getByRole("button", { name: /1 overbooked/ })
      .first()
      .click();
    await shows(page.getByRole("dialog"), /Out1.*Reserved3/);
    await audit();
    await page.getByRole("link", { name: "The day's sheet" }).click();
    await shows(page.getByRole("table", { name: "Going out" }), /C-000003.*1 × Excavator/);
    await press(page, "Later");
    await shows(page.getByRole("table", { name: "Due back" }), /C-000002.*Reserved.*2 × Excavator/);
    await audit();

    await page.setViewportSize({ width: 390, height: 800 });
    await press(page, "Reservations");
    await shows(row(page, "C-000002"), "Late");
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the list is too wide");
    await menu(page, "Actions", "Cancel reservation");
    await submit(app);
    await press(page, "Availability");
    await shows(row(page, "Excavator"), "3 owned");
    assert.equal(await week(), "0 0 0 0 2 2 2");

    await open(`/customers/${customerId}`);
    await menu(page, "More", "Edit");
    await fill(page, {
      Contact: "Site office",
      Phone: "(480) 555-0142",
      "Credit limit": "2,500",
      "On hold because": "Unpaid",
    });
    await submit(app);
    await shows(page.locator(".notice"), "On hold (Unpaid)");
    await shows(page.locator(".facts"), /Site office.*\$2,500\.00/);
    await open("/customers?q=4805550142");
    await shows(row(page, "Alder Paving"), "On hold");

    await open(`/contracts/${rented}`);
    await press(page, "Sign on screen");
    await fill(page, { Name: "A. Sample" });
    await press(page, "Sign");
    await shows(page.getByRole("dialog"), "Nothing is signed");
    const pad = (await page.getByRole("img", { name: "Signature pad" }).boundingBox())!;
    await page.mouse.move(pad.x + 20, pad.y + 60);
    await page.mouse.down();
    await page.mouse.move(pad.x + 100, pad.y + 15, { steps: 4 });
    await page.mouse.move(pad.x + pad.width + 15, pad.y + 70, { steps: 4 }); // off the edge
    await page.mouse.up();
    await submit(app);
    await shows(page.locator(".card"), "Signed by A. Sample");
    const printed = await page.request.get(
      (await page.getByRole("link", { name: "Print agreement" }).getAttribute("href"))!,
    );
    assert.equal(printed.headers()["content-type"], "application/pdf");
  },
);
