import type { Route } from "../shell/router";
import { Audit } from "./access/Audit";
import { Users } from "./access/Users";
import { InvoicePage } from "./billing/InvoicePage";
import { Invoices } from "./billing/Invoices";
import { RunPage, Runs } from "./billing/Runs";
import "./charts/chart.css";
import { CustomerPage, Customers } from "./customers/Customers";
import { UnitPage } from "./equipment/UnitPage";
import { Units } from "./equipment/Units";
import { NewUnit } from "./equipment/unitForms";
import { Dashboard } from "./insight/Dashboard";
import { Explorer } from "./insight/Explorer";
import { Reports } from "./insight/Reports";
import "./office.css";
import { ClassPage, Classes } from "./prices/Classes";
import { ModelPage, Models } from "./prices/Models";
import { PlanPage, Plans } from "./prices/Plans";
import { BatchPage, Batches } from "./readings/Batches";
import { Grid } from "./readings/Grid";
import { Import } from "./readings/Import";
import { MoveIn } from "./readings/MoveIn";
import { Settings } from "./settings/Settings";

export const officeRoutes: Route[] = [
  { path: "/equipment", role: "VIEWER", screen: Units, nav: { group: "Counter", label: "Equipment", icon: "truck" } },
  { path: "/equipment/new", role: "COUNTER", screen: NewUnit },
  { path: "/equipment/:id", role: "VIEWER", screen: UnitPage },
  {
    path: "/customers",
    role: "VIEWER",
    screen: Customers,
    nav: { group: "Counter", label: "Customers", icon: "people" },
  },
  { path: "/customers/:id", role: "VIEWER", screen: CustomerPage },

  { path: "/readings", role: "COUNTER", screen: Grid, nav: { group: "Meters", label: "Key readings", icon: "gauge" } },
  { path: "/import", role: "COUNTER", screen: Import, nav: { group: "Meters", label: "Import", icon: "upload" } },
  { path: "/import/move-in", role: "BILLING", screen: MoveIn },
  { path: "/batches", role: "COUNTER", screen: Batches, nav: { group: "Meters", label: "Batches", icon: "grid" } },
  { path: "/batches/:id", role: "COUNTER", screen: BatchPage },

  {
    path: "/invoices",
    role: "VIEWER",
    screen: Invoices,
    nav: { group: "Billing", label: "Invoices", icon: "invoice" },
  },
  { path: "/invoices/:id", role: "VIEWER", screen: InvoicePage },
  { path: "/runs", role: "BILLING", screen: Runs, nav: { group: "Billing", label: "Billing run", icon: "run" } },
  { path: "/runs/:id", role: "BILLING", screen: RunPage },

  {
    path: "/dashboard",
    role: "VIEWER",
    screen: Dashboard,
    nav: { group: "Insight", label: "Dashboard", icon: "dashboard" },
  },
  { path: "/reports", role: "VIEWER", screen: Reports, nav: { group: "Insight", label: "Reports", icon: "chart" } },
  {
    path: "/explorer",
    role: "VIEWER",
    screen: Explorer,
    nav: { group: "Insight", label: "API explorer", icon: "code" },
  },

  {
    path: "/classes",
    role: "BILLING",
    screen: Classes,
    nav: { group: "Set-up", label: "Product classes", icon: "layers" },
  },
  { path: "/classes/new", role: "BILLING", screen: ClassPage },
  { path: "/classes/:id", role: "BILLING", screen: ClassPage },
  { path: "/plans", role: "BILLING", screen: Plans, nav: { group: "Set-up", label: "Rate plans", icon: "tag" } },
  { path: "/plans/new", role: "BILLING", screen: PlanPage },
  { path: "/plans/:id", role: "BILLING", screen: PlanPage },
  { path: "/models", role: "BILLING", screen: Models, nav: { group: "Set-up", label: "Models", icon: "box" } },
  { path: "/models/new", role: "BILLING", screen: ModelPage },
  { path: "/models/:id", role: "BILLING", screen: ModelPage },
  { path: "/settings", role: "ADMIN", screen: Settings, nav: { group: "Set-up", label: "Settings", icon: "settings" } },
  { path: "/users", role: "ADMIN", screen: Users, nav: { group: "Set-up", label: "Users and keys", icon: "key" } },
  { path: "/audit", role: "ADMIN", screen: Audit, nav: { group: "Set-up", label: "Audit trail", icon: "clock" } },
];
