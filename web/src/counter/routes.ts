import type { Route } from "../shell/router";

export const counterRoutes: Route[] = [];
