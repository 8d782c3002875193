import assert from "node:assert/strict";
import { scenario, shows } from "./harness";
import { choose, fill, fitsAPhone, menu, pick, press, row, submit } from "./moves";
import { daysAgo, invoiceTotals, make, wall, yard } from "./yard";

scenario("a service contract bills whole bounds and a model's labour every two weeks", "empty", async (app) => {
  const { page, api } = app;
  const { customerId } = await yard(api);
  await app.open("/plans/new");
  await fill(page, { Name: "Support", Rate: "80", "Units included": "1", "Sales account": "4210" });
  await page.getByLabel("Do not scale").check();
  await press(page, "Save");
  await page.waitForURL(/plans(\/\d+)?$/);

  await app.open("/models/new");
  await fill(page, { Model: "QX-70", Make: "Quillex", "Meter name": "Service time" });
  await choose(page, "It counts", "Hours");
  await choose(page, "Rate plan", "Support");
  await page.getByLabel("Labour time").check();
  await press(page, "Save");
  await page.waitForURL(/models(\/\d+)?$/);
  const { equipmentModels } = await api<{ equipmentModels: { nodes: { id: string }[] } }>(
    "{ equipmentModels { nodes { id } } }",
  );
  const unit = { unitNumber: "CP-1", serial: "QX7001", modelId: equipmentModels.nodes[0]!.id };
  await make(api, "equipmentCreate", "EquipmentInput", "equipment", { ...unit, acquiredAt: daysAgo(100) });

  await app.open(`/contracts/new?customer=${customerId}`);
  await choose(page, "Meters billed", "Weekly");
  await choose(page, "Base charges billed", "Weekly");
  await fill(page, { "Once every": "2", "Base once every": "2", "Last day of the term": wall(-60).slice(0, 10) });
  await page.getByLabel("Bill the meters after the term").check();
  await page.getByText("Tax, missing readings").click();
  await fill(page, { Category: "Schools" });
  await pick(page, "Unit", "CP-1");
  await fill(page, { "Base charge": "100" });
  await page.getByLabel("Meter name").waitFor();
  await app.audit();
  await press(page, "Save and review");

  await menu(page, "Meter", "Edit");
  await choose(page, "Plan", "Its own prices…");
  await fill(page, { Rate: "90" });
  await submit(app);
  await press(page, "Start the contract");
  await fill(page, { "First day": wall(14).slice(0, 10) });
  await submit(app);
  await shows(page.getByRole("main"), /Schools.*Every 2 weeks.*Usage is still billed/s);
  await press(page, "Record labour");
  await fill(page, { "Work order": "WO-1", "Time worked": "240", Stopped: wall(5) });
  await fill(page, { "Hours to bill": "3", Technician: "Technician 1", Task: "New fuser" });
  await submit(app);
  await menu(page, "Meter", "Show the work orders");
  await shows(row(page, "WO-1"), /New fuser · Technician 1.*4.*3/s);
  await page.keyboard.press("Escape");

  await menu(page, "More", "Bill now");
  await submit(app);
  // Three hours less the one included, at 90, come with the second base charge. Tax is 10%.
  assert.deepEqual(await invoiceTotals(api), ["110.00", "308.00"]);
  const { contracts } = await api<{ contracts: { nodes: { lines: { meters: { plan: object }[] }[] }[] } }>(
    "{ contracts { nodes { lines { meters { plan { wholeBounds salesAccount } } } } } }",
  );
  assert.deepEqual(contracts.nodes[0]!.lines[0]!.meters[0]!.plan, { wholeBounds: true, salesAccount: "4210" });

  await app.open("/invoices");
  await row(page, "308.00").getByRole("link").first().click();
  await shows(page.getByRole("main"), "Quillex QX-70 · Serial QX7001");
  await app.open("/contracts");
  await choose(page, "Category", "Schools");
  await shows(page.getByRole("table"), "CP-1");
  await fitsAPhone(page);
});
