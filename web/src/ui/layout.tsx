import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon } from "./Icon";

export function useTitle(title: string) {
  useEffect(() => {
    document.title = `${title} · Meterbook`;
  }, [title]);
}

interface PageProps {
  title: string;
  /** Stands beside the title, such as a status badge. */
  badge?: ComponentChildren;
  subtitle?: ComponentChildren;
  back?: { href: string; label: string };
  actions?: ComponentChildren;
  /** For a page that is one form. */
  narrow?: boolean;
  children: ComponentChildren;
}

export function Page({ title, badge, subtitle, back, actions, narrow, children }: PageProps) {
  useTitle(title);
  return (
    <div class={narrow ? "page narrow" : "page"}>
      <div class="page-head">
        <div>
          {back && (
            <a class="back" href={back.href}>
              <Icon name="back" />
              {back.label}
            </a>
          )}
          <div class="row">
            <h1>{title}</h1>
            {badge}
          </div>
          {subtitle && <p class="muted">{subtitle}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

interface CardProps {
  title?: ComponentChildren;
  actions?: ComponentChildren;
  /** No padding, for a table. */
  flush?: boolean;
  children: ComponentChildren;
}

export function Card({ title, actions, flush, children }: CardProps) {
  return (
    <section class="card">
      {title && (
        <div class="card-head">
          <h2>{title}</h2>
          {actions && <div class="row">{actions}</div>}
        </div>
      )}
      {flush ? children : <div class="card-body stack">{children}</div>}
    </section>
  );
}

export type Tone = "plain" | "good" | "info" | "warn" | "bad";

export const Badge = ({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }) => (
  <span class={`badge ${tone}`}>{children}</span>
);

/** Labelled values. One with no value is left out. */
export function Facts({ items, across }: { items: [string, ComponentChildren][]; across?: boolean }) {
  return (
    <dl class={across ? "facts across" : "facts"}>
      {items
        .filter(([, value]) => value || value === 0)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** A headline figure. Put several in an element of class "stats". */
export function Stat({ label, value, note }: { label: string; value: ComponentChildren; note?: ComponentChildren }) {
  return (
    <div class="stat">
      <span class="muted">{label}</span>
      <strong>{value}</strong>
      {note && <small>{note}</small>}
    </div>
  );
}

interface TabsProps<T extends string> {
  label: string;
  value: T;
  onChange: (value: T) => void;
  options: readonly (readonly [T, string])[];
}

/** One choice of a few, such as a list's filter or a page's section. */
export function Tabs<T extends string>({ label, value, onChange, options }: TabsProps<T>) {
  return (
    <div class="tabs" role="group" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </div>
  );
}

export function Disclosure({ title, open, children }: { title: string; open?: boolean; children: ComponentChildren }) {
  return (
    <details class="disclosure" open={open}>
      <summary>{title}</summary>
      <div class="stack">{children}</div>
    </details>
  );
}

/** The pixels kept clear between a menu and the side of the screen. */
const edge = 8;

export type MenuItem = readonly [label: string, act: () => void] | false | null | undefined;

/** The less common actions, behind one button. Items that are false are left out. */
export function Menu({ label, about, items }: { label: string; about?: string; items: MenuItem[] }) {
  const menu = useRef<HTMLDetailsElement>(null);
  const close = () => menu.current?.removeAttribute("open");
  useEffect(() => {
    const closeUnlessInside = (event: Event) => menu.current?.contains(event.target as Node) || close();
    addEventListener("pointerdown", closeUnlessInside);
    addEventListener("focusin", closeUnlessInside);
    return () => {
      removeEventListener("pointerdown", closeUnlessInside);
      removeEventListener("focusin", closeUnlessInside);
    };
  }, []);
  // The list hangs to the left of its button, which on a phone may be off the screen.
  function keepOnScreen() {
    // A browser reports the closing late, when the chosen action may have taken the menu off the page.
    if (!menu.current) return;
    const list = menu.current.querySelector("div")!;
    list.style.translate = "";
    const hidden = menu.current.open ? edge - list.getBoundingClientRect().left : 0;
    if (hidden > 0) list.style.translate = `${hidden}px`;
  }
  const shown = items.filter((item) => !!item);
  if (shown.length === 0) return null;
  return (
    <details class="menu" ref={menu} onToggle={keepOnScreen} onKeyDown={(event) => event.key === "Escape" && close()}>
      <summary class="button" aria-label={about && `${label}: ${about}`}>
        {label}
        <Icon name="down" />
      </summary>
      <div>
        {shown.map(([text, act]) => (
          <button
            key={text}
            type="button"
            onClick={() => {
              close();
              menu.current?.querySelector("summary")?.focus();
              act();
            }}
          >
            {text}
          </button>
        ))}
      </div>
    </details>
  );
}
