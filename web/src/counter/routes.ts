import type { Route } from "../shell/router";
import { ContractList } from "./contract/ContractList";
import { ContractPage } from "./contract/ContractPage";
import "./counter.css";
import { CheckOut } from "./draft/CheckOut";
import { NewRecurring } from "./draft/NewRecurring";
import { ReturnScreen } from "./return/ReturnScreen";
import "./return/return.css";
import { Start } from "./start/Start";

export const counterRoutes: Route[] = [
  { path: "/return", role: "COUNTER", screen: ReturnScreen, nav: { group: "Counter", label: "Return", icon: "in" } },
  { path: "/check-out", role: "COUNTER", screen: CheckOut, nav: { group: "Counter", label: "Check out", icon: "out" } },
  {
    path: "/contracts",
    role: "VIEWER",
    screen: ContractList,
    nav: { group: "Counter", label: "Contracts", icon: "contract" },
  },
  { path: "/contracts/new", role: "COUNTER", screen: NewRecurring },
  { path: "/contracts/:id", role: "VIEWER", screen: ContractPage },
  { path: "/start", role: "ADMIN", screen: Start },
];
