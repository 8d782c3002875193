import type { Role, SessionQuery } from "../generated/api";

/** Who is signed in, and the company. App fills it before any screen is drawn, and again after each write. */
export const session = { demo: false } as SessionQuery & { demo: boolean };

const roles: Role[] = ["VIEWER", "COUNTER", "BILLING", "ADMIN"];

/** Whether the user has this role or one above it. */
export const can = (role: Role) => roles.indexOf(session.me.role) >= roles.indexOf(role);
