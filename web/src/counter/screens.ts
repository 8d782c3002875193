// The counter's screens that load when first opened. Return and check-out are not among them: they must take a scan at once.
export { ContractList } from "./contract/ContractList";
export { ContractPage } from "./contract/ContractPage";
export { NewRecurring } from "./draft/NewRecurring";
export { Start } from "./start/Start";
export { PickUps } from "./contract/PickUps";
export { Prices } from "./goods/Prices";
export { Sale } from "./goods/Sale";
