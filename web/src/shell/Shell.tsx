import { useEffect, useErrorBoundary, useState } from "preact/hooks";
import { asRefusal, send } from "../api/client";
import { mutate } from "../api/mutate";
import { ChangeOwnPassword } from "../generated/api";
import { FormDialog } from "../ui/Dialog";
import { useFields } from "../ui/Form";
import { Icon } from "../ui/Icon";
import { TextField } from "../ui/fields";
import { words } from "../ui/format";
import { Page } from "../ui/layout";
import { Empty } from "../ui/states";
import { toast } from "../ui/toast";
import { DialogHost } from "../ui/useOpen";
import { type Route, findRoute, navGroups, navigate, useLocation } from "./router";
import { listenForScans } from "./scanner";
import { can, session } from "./session";

/** The navigation, and the screen that the URL names. */
export function Shell({ routes }: { routes: Route[] }) {
  const path = useLocation().pathname;
  const [menuOpen, setMenuOpen] = useState(false);
  useEffect(() => {
    setMenuOpen(false);
    if (path === "/") navigate(home(), { replace: true });
  }, [path]);
  useEffect(listenForScans, []);

  return (
    <div class="shell">
      <a class="skip" href="#screen">
        Skip to the page
      </a>
      <header class={menuOpen ? "side open" : "side"}>
        <div class="side-top">
          <a class="brand" href="/">
            <img src="/assets/icon.svg" alt="" />
            <span>
              Meterbook
              <small>{session.company.name}</small>
            </span>
          </a>
          <button class="menu-button" aria-expanded={menuOpen} onClick={() => setMenuOpen(!menuOpen)}>
            <Icon name="menu" /> Menu
          </button>
        </div>
        <Navigation routes={routes} path={path} />
        <Account />
      </header>
      <main id="screen" tabIndex={-1}>
        {path !== "/" && <Screen key={path} routes={routes} path={path} />}
      </main>
    </div>
  );
}

function home() {
  if (can("ADMIN") && !session.company.name) return "/start";
  return can("COUNTER") ? "/return" : "/dashboard";
}

function Navigation({ routes, path }: { routes: Route[]; path: string }) {
  const listed = routes.filter((route) => route.nav && can(route.role));
  const [current] = listed
    .filter((route) => `${path}/`.startsWith(`${route.path}/`))
    .sort((a, b) => b.path.length - a.path.length);
  return (
    <nav aria-label="Main">
      {navGroups.map((group) => {
        const links = listed.filter((route) => route.nav?.group === group);
        if (links.length === 0) return null;
        return (
          <div key={group} role="group" aria-label={group}>
            <div class="nav-group">{group}</div>
            {links.map((route) => (
              <a key={route.path} href={route.path} aria-current={route === current ? "page" : undefined}>
                <Icon name={route.nav!.icon} />
                {route.nav!.label}
              </a>
            ))}
          </div>
        );
      })}
    </nav>
  );
}

function Screen({ routes, path }: { routes: Route[]; path: string }) {
  const [crash] = useErrorBoundary((error) => console.error(error)) as [unknown, unknown];
  const found = findRoute(routes, path);
  const instead = (title: string, text: string) => (
    <Page title={title}>
      <Empty title={text} action={<a href="/">Go to the start page</a>} />
    </Page>
  );
  if (crash) return instead("Something went wrong", "This page could not be shown. Reload it to try again.");
  if (!found) return instead("Page not found", "There is no page at this address.");
  if (!can(found.route.role)) {
    return instead("Not for your role", `This page needs the ${found.route.role.toLowerCase()} role. Ask an admin.`);
  }
  return (
    <DialogHost>
      <found.route.screen id={found.id} />
    </DialogHost>
  );
}

function Account() {
  const [changing, setChanging] = useState(false);
  const signOut = () =>
    send("/auth/sign-out", {}).then(
      () => {
        sessionStorage.clear();
        location.assign("/");
      },
      (error) => toast(asRefusal(error).message),
    );
  return (
    <div class="account">
      <span>
        {session.me.name}
        <small>{session.demo ? "Invented sample data" : words(session.me.role)}</small>
      </span>
      {!session.demo && (
        <button aria-label="Change password" title="Change password" onClick={() => setChanging(true)}>
          <Icon name="key" />
        </button>
      )}
      <button aria-label="Sign out" title="Sign out" onClick={() => void signOut()}>
        <Icon name="leave" />
      </button>
      {changing && <ChangePassword onClose={() => setChanging(false)} />}
    </div>
  );
}

function ChangePassword({ onClose }: { onClose: () => void }) {
  const { values, bind } = useFields({ currentPassword: "", newPassword: "" });
  return (
    <FormDialog
      title="Change password"
      submit="Change password"
      done="Password changed."
      onSubmit={() => mutate(ChangeOwnPassword, { input: values })}
      onClose={onClose}
    >
      <TextField
        label="Current password"
        type="password"
        required
        autoComplete="current-password"
        {...bind("currentPassword")}
      />
      <TextField
        label="New password"
        hint="At least 10 characters."
        type="password"
        required
        autoComplete="new-password"
        {...bind("newPassword")}
      />
    </FormDialog>
  );
}
