import type { ComponentType } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Role } from "../generated/api";
import type { IconName } from "../ui/Icon";

export const navGroups = ["Counter", "Meters", "Billing", "Insight", "Set-up"] as const;

export interface Route {
  /** Such as /contracts/:id. The first route that fits wins. */
  path: string;
  /** The least role that may open it. */
  role: Role;
  screen: ComponentType<{ id: string }>;
  nav?: { group: (typeof navGroups)[number]; label: string; icon: IconName };
}

export function findRoute(routes: Route[], path: string) {
  for (const route of routes) {
    const found = new RegExp(`^${route.path.replace(":id", "([^/]+)")}/?$`).exec(path);
    if (found) return { route, id: found[1] ?? "" };
  }
}

export function navigate(url: string, { replace = false } = {}) {
  history[replace ? "replaceState" : "pushState"](null, "", url);
  if (!replace) scrollTo(0, 0);
  dispatchEvent(new Event("popstate"));
}

/** Draws the component again when the URL changes. */
export function useLocation() {
  const [, setHref] = useState(location.href);
  useLayoutEffect(() => {
    const follow = () => setHref(location.href);
    follow();
    addEventListener("popstate", follow);
    return () => removeEventListener("popstate", follow);
  }, []);
  return location;
}

/** State that lives in the URL's query, such as a filter or a tab. */
export function useParam<T extends string = string>(name: string, fallback = "" as NoInfer<T>) {
  const value = (new URLSearchParams(useLocation().search).get(name) ?? fallback) as T;
  const set = (next: T) => {
    const url = new URL(location.href);
    if (next === fallback) url.searchParams.delete(name);
    else url.searchParams.set(name, next);
    navigate(url.href, { replace: true });
  };
  return [value, set] as const;
}

/** Shows a plain link's view without loading the page. Links with target or download are the browser's. */
export function followLink(event: MouseEvent) {
  const link = (event.target as Element).closest("a");
  if (!link || link.origin !== location.origin || link.target || link.hash || link.hasAttribute("download")) return;
  if (event.defaultPrevented || event.button || event.metaKey || event.ctrlKey || event.shiftKey) return;
  event.preventDefault();
  navigate(link.href);
}
