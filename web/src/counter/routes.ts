import { onDemand } from "../shell/onDemand";
import type { Route } from "../shell/router";
import "./counter.css";
import { CheckOut } from "./checkout/CheckOut";
import { ReturnScreen } from "./return/ReturnScreen";
import "./return/return.css";

const later = onDemand(() => import("./screens"));

export const counterRoutes: Route[] = [
  { path: "/return", role: "COUNTER", screen: ReturnScreen, nav: { group: "Counter", label: "Return", icon: "in" } },
  { path: "/check-out", role: "COUNTER", screen: CheckOut, nav: { group: "Counter", label: "Check out", icon: "out" } },
  {
    path: "/contracts",
    role: "VIEWER",
    screen: later("ContractList"),
    nav: { group: "Counter", label: "Contracts", icon: "contract" },
  },
  { path: "/sale", role: "COUNTER", screen: later("Sale"), nav: { group: "Counter", label: "Sale", icon: "box" } },
  { path: "/prices", role: "VIEWER", screen: later("Prices"), nav: { group: "Counter", label: "Prices", icon: "tag" } },
  {
    path: "/pick-ups",
    role: "VIEWER",
    screen: later("PickUps"),
    nav: { group: "Counter", label: "Pick-ups", icon: "truck" },
  },
  { path: "/contracts/new", role: "COUNTER", screen: later("NewRecurring") },
  { path: "/contracts/:id", role: "VIEWER", screen: later("ContractPage") },
  { path: "/start", role: "ADMIN", screen: later("Start") },
];
