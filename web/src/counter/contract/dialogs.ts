// What the contract page's dialogs are opened on.
import type { ContractLineWholeFragment, ContractMeterWholeFragment, ContractWholeFragment } from "../../generated/api";
import type { Closable } from "../../ui/useOpen";

export type OnContract = Closable & { contract: ContractWholeFragment };
export type OnLine = OnContract & { line: ContractLineWholeFragment };
export type OnMeter = OnContract & { meter: ContractMeterWholeFragment };
