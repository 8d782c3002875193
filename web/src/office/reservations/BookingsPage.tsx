import type { ComponentChildren } from "preact";
import { navigate } from "../../shell/router";
import { can } from "../../shell/session";
import { Page, Tabs } from "../../ui/layout";
import "./reservations.css";

const views = [
  ["/reservations", "Reservations"],
  ["/reservations/day-sheet", "Day's sheet"],
  ["/reservations/availability", "Availability"],
] as const;

interface Props {
  path: (typeof views)[number][0];
  subtitle?: string;
  /** The view's own controls, beside the tabs. */
  tools: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

/** The frame of the three views of what is booked. */
export function BookingsPage({ path, subtitle, tools, actions, children }: Props) {
  const [, title] = views.find(([own]) => own === path)!;
  return (
    <Page
      title={title}
      subtitle={subtitle}
      actions={
        <>
          {actions}
          {can("COUNTER") && (
            <a class="button primary" href="/check-out">
              New reservation
            </a>
          )}
        </>
      }
    >
      <div class="toolbar bookings-tools">
        <Tabs label="View" value={path} onChange={(to) => navigate(to)} options={views} />
        {tools}
      </div>
      {children}
    </Page>
  );
}
