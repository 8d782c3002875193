import { onDemand } from "../shell/onDemand";
import type { Route } from "../shell/router";
import "./charts/chart.css";
import "./office.css";

const office = onDemand(() => import("./screens"));

export const officeRoutes: Route[] = [
  {
    path: "/reservations",
    role: "VIEWER",
    screen: office("Reservations"),
    nav: { group: "Counter", label: "Reservations", icon: "calendar" },
  },
  { path: "/reservations/availability", role: "VIEWER", screen: office("Availability") },
  { path: "/reservations/day-sheet", role: "VIEWER", screen: office("DaySheet") },
  {
    path: "/equipment",
    role: "VIEWER",
    screen: office("Units"),
    nav: { group: "Counter", label: "Equipment", icon: "truck" },
  },
  { path: "/equipment/new", role: "COUNTER", screen: office("NewUnit") },
  { path: "/equipment/:id", role: "VIEWER", screen: office("UnitPage") },
  {
    path: "/customers",
    role: "VIEWER",
    screen: office("Customers"),
    nav: { group: "Counter", label: "Customers", icon: "people" },
  },
  { path: "/customers/:id", role: "VIEWER", screen: office("CustomerPage") },

  {
    path: "/readings",
    role: "COUNTER",
    screen: office("Grid"),
    nav: { group: "Meters", label: "Key readings", icon: "gauge" },
  },
  {
    path: "/import",
    role: "COUNTER",
    screen: office("Import"),
    nav: { group: "Meters", label: "Import", icon: "upload" },
  },
  { path: "/import/move-in", role: "BILLING", screen: office("MoveIn") },
  {
    path: "/batches",
    role: "COUNTER",
    screen: office("Batches"),
    nav: { group: "Meters", label: "Batches", icon: "grid" },
  },
  { path: "/batches/:id", role: "COUNTER", screen: office("BatchPage") },

  {
    path: "/invoices",
    role: "VIEWER",
    screen: office("Invoices"),
    nav: { group: "Billing", label: "Invoices", icon: "invoice" },
  },
  { path: "/invoices/:id", role: "VIEWER", screen: office("InvoicePage") },
  {
    path: "/receipts",
    role: "VIEWER",
    screen: office("Receipts"),
    nav: { group: "Billing", label: "Receipts", icon: "in" },
  },
  { path: "/receipts/:id", role: "VIEWER", screen: office("ReceiptPage") },
  { path: "/statements", role: "VIEWER", screen: office("Statements") },
  { path: "/ageing", role: "VIEWER", screen: office("Ageing") },
  { path: "/deposits", role: "VIEWER", screen: office("DepositsHeld") },
  {
    path: "/runs",
    role: "BILLING",
    screen: office("Runs"),
    nav: { group: "Billing", label: "Billing run", icon: "run" },
  },
  { path: "/runs/:id", role: "BILLING", screen: office("RunPage") },
  { path: "/mail", role: "VIEWER", screen: office("MailList"), nav: { group: "Billing", label: "Mail", icon: "mail" } },
  { path: "/mail/:id", role: "VIEWER", screen: office("MailPage") },
  {
    path: "/cash-up",
    role: "VIEWER",
    screen: office("CashUpPage"),
    nav: { group: "Billing", label: "Cash-up", icon: "check" },
  },
  {
    path: "/journal",
    role: "VIEWER",
    screen: office("JournalPage"),
    nav: { group: "Billing", label: "Journal", icon: "grid" },
  },
  { path: "/journal/accounts", role: "BILLING", screen: office("ChartPage") },

  {
    path: "/dashboard",
    role: "VIEWER",
    screen: office("Dashboard"),
    nav: { group: "Insight", label: "Dashboard", icon: "dashboard" },
  },
  {
    path: "/reports",
    role: "VIEWER",
    screen: office("Reports"),
    nav: { group: "Insight", label: "Reports", icon: "chart" },
  },
  {
    path: "/explorer",
    role: "VIEWER",
    screen: office("Explorer"),
    nav: { group: "Insight", label: "API explorer", icon: "code" },
  },

  {
    path: "/classes",
    role: "BILLING",
    screen: office("Classes"),
    nav: { group: "Set-up", label: "Product classes", icon: "layers" },
  },
  { path: "/classes/new", role: "BILLING", screen: office("ClassPage") },
  { path: "/classes/:id", role: "BILLING", screen: office("ClassPage") },
  {
    path: "/goods",
    role: "BILLING",
    screen: office("SaleItems"),
    nav: { group: "Set-up", label: "Goods and services", icon: "box" },
  },
  { path: "/goods/new", role: "BILLING", screen: office("SaleItemPage") },
  { path: "/goods/:id", role: "BILLING", screen: office("SaleItemPage") },
  {
    path: "/plans",
    role: "BILLING",
    screen: office("Plans"),
    nav: { group: "Set-up", label: "Rate plans", icon: "tag" },
  },
  { path: "/plans/new", role: "BILLING", screen: office("PlanPage") },
  { path: "/plans/:id", role: "BILLING", screen: office("PlanPage") },
  {
    path: "/models",
    role: "BILLING",
    screen: office("Models"),
    nav: { group: "Set-up", label: "Models", icon: "box" },
  },
  { path: "/models/new", role: "BILLING", screen: office("ModelPage") },
  { path: "/models/:id", role: "BILLING", screen: office("ModelPage") },
  {
    path: "/settings",
    role: "ADMIN",
    screen: office("Settings"),
    nav: { group: "Set-up", label: "Settings", icon: "settings" },
  },
  {
    path: "/users",
    role: "ADMIN",
    screen: office("Users"),
    nav: { group: "Set-up", label: "Users and keys", icon: "key" },
  },
  { path: "/feeds", role: "ADMIN", screen: office("Feeds"), nav: { group: "Set-up", label: "Feeds", icon: "in" } },
  {
    path: "/webhooks",
    role: "ADMIN",
    screen: office("Webhooks"),
    nav: { group: "Set-up", label: "Webhooks", icon: "out" },
  },
  { path: "/webhooks/:id", role: "ADMIN", screen: office("WebhookPage") },
  {
    path: "/audit",
    role: "ADMIN",
    screen: office("Audit"),
    nav: { group: "Set-up", label: "Audit trail", icon: "clock" },
  },
];
