import type { Route } from "../shell/router";

export const officeRoutes: Route[] = [];
