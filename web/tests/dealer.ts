// An invented copier dealer, arranged through the API.
import type { App } from "./harness";
import { daysAgo, make } from "./yard";

/**
 * Two copiers, each with a base charge of 100 and two 28-day periods due. Tax is 10%.
 * CP-1 includes 1,000 pages and then costs 0.05; it was read at 3,000 and 7,000.
 * CP-2 has a minimum of 5,000 at 0.01, with clawback; it was read at 3,000, and lacks its second reading.
 */
export async function dealer(api: App["api"]) {
  await make(api, "companyUpdate", "CompanyUpdateInput", "", {
    name: "Test Copiers",
    timeZone: "UTC",
    meterBillingMode: "ENHANCED",
    taxCodes: [{ code: "TAX", percent: "10" }],
    defaultTaxCode: "TAX",
  });
  const customerId = await make(api, "customerCreate", "CustomerInput", "customer", {
    name: "<script>alert(1)</script> School",
  });
  const terms = { cycle: "EVERY_28_DAYS", baseCycle: "EVERY_28_DAYS", baseInAdvance: false };

  async function copier(unitNumber: string, plan: object, readings: string[]) {
    const ratePlanId = await make(api, "ratePlanCreate", "RatePlanInput", "ratePlan", {
      name: `Plan of ${unitNumber}`,
      plan,
    });
    const modelId = await make(api, "equipmentModelCreate", "EquipmentModelInput", "equipmentModel", {
      name: `Model of ${unitNumber}`,
      meters: [{ name: "Mono", kind: "USES", ratePlanId }],
    });
    const id = await make(api, "equipmentCreate", "EquipmentInput", "equipment", {
      unitNumber,
      modelId,
      acquiredAt: daysAgo(100),
    });
    const contractId = await make(api, "contractCreate", "ContractInput", "contract", {
      kind: "RECURRING",
      customerId,
      terms,
      details: { missingReading: "HOLD" },
      lines: [{ unitNumber, baseCharge: "100" }],
    });
    await make(api, "contractOpen", "ContractOpenInput", "contract", {
      contractId,
      startsOn: daysAgo(58).slice(0, 10),
    });
    for (const [i, value] of readings.entries()) {
      await make(api, "readingRecord", "ReadingInput", "", { unitNumber, value, readAt: daysAgo(31 - 28 * i) });
    }
    return { id, contractId };
  }

  const plain = await copier("CP-1", { included: "1000", price: { perUnit: "0.05" } }, ["3000", "7000"]);
  const minimum = await copier(
    "CP-2",
    { price: { minimumVolume: { minimum: "5000", rate: "0.01", clawback: "AUC" } } },
    ["3000"],
  );
  const bill = (contractId: string, through?: string) =>
    make(api, "contractBill", "ContractBillInput", "", { contractId, through });
  return { plain, minimum, bill };
}

export async function counts(api: App["api"]) {
  const { equipmentList } = await api<{ equipmentList: { nodes: { meters: { current: string }[] }[] } }>(
    "{ equipmentList { nodes { meters { current } } } }",
  );
  return equipmentList.nodes.flatMap(({ meters }) => meters.map(({ current }) => current));
}
