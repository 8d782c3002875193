// An invented rental yard, arranged through the API.
import type { App } from "./harness";

const errors = "userErrors { field message }";

/** Runs a mutation that takes one input, and gives the id of its result. */
export async function make(api: App["api"], mutation: string, type: string, result: string, input: object) {
  const query = `mutation($input: ${type}!) { done: ${mutation}(input: $input) { ${result && `made: ${result} { id }`} ${errors} } }`;
  return (await api<{ done: { made?: { id: string } } }>(query, { input })).done.made?.id ?? "";
}

export const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().replace(/\.\d+/, "");

/** An instant on the test yard's clock, which is seven hours behind UTC all year. */
export const wall = (days: number) => daysAgo(days + 7 / 24).slice(0, 16);

const rate = (unit: string, count: number, price: string, included: string) => ({
  unit,
  count,
  price,
  allowances: [{ included }],
});

/** Tax is 10%. EX-1, EX-2 and EX-3 show 1,100 h on four digits, and cost 34.09 an hour beyond the allowance. */
export async function yard(api: App["api"], customerName = "Alder Paving") {
  await make(api, "companyUpdate", "CompanyUpdateInput", "", {
    name: "Test Yard",
    timeZone: "America/Phoenix",
    taxCodes: [{ code: "TAX", percent: "10" }],
    defaultTaxCode: "TAX",
  });
  const productClassId = await make(api, "productClassCreate", "ProductClassInput", "productClass", {
    code: "EX",
    name: "Excavator",
    terms: {
      rates: [rate("DAY", 1, "300", "8"), rate("WEEK", 1, "1200", "44"), rate("WEEK", 4, "3000", "176")],
      meters: [{ price: { perUnit: "34.09" } }],
      fuelPrice: "2.50",
    },
  });
  for (const n of [1, 2, 3]) {
    await make(api, "equipmentCreate", "EquipmentInput", "equipment", {
      unitNumber: `EX-${n}`,
      serial: `SN77${n}`,
      productClassId,
      acquiredAt: daysAgo(100),
      meters: [{ kind: "HOURS", digits: 4, precision: 1, original: "1100" }],
    });
  }
  const customerId = await make(api, "customerCreate", "CustomerInput", "customer", { name: customerName });

  /** Sends units out some days ago, with a deposit of 500. */
  async function rent(days: number, ...units: string[]) {
    const lines = units.map((unitNumber) => ({ unitNumber }));
    const contractId = await make(api, "contractCreate", "ContractInput", "contract", { customerId, lines });
    await make(api, "contractOpen", "ContractOpenInput", "contract", {
      contractId,
      outAt: daysAgo(days),
      deposit: { amount: "500" },
    });
    return contractId;
  }
  return { customerId, productClassId, rent };
}

export async function invoiceTotals(api: App["api"]) {
  const { invoices } = await api<{ invoices: { nodes: { total: string }[] } }>("{ invoices { nodes { total } } }");
  return invoices.nodes.map(({ total }) => total).reverse();
}
