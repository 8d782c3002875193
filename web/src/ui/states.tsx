import type { ComponentChildren } from "preact";
import type { Query } from "../api/useQuery";
import { Icon } from "./Icon";
import type { Tone } from "./layout";

const icons = { plain: "info", info: "info", good: "check", warn: "warning", bad: "warning" } as const;

interface NoticeProps {
  tone?: Tone;
  action?: ComponentChildren;
  children: ComponentChildren;
}

export function Notice({ tone = "info", action, children }: NoticeProps) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" || tone === "warn" ? "alert" : "status"}>
      <Icon name={icons[tone]} />
      <div>{children}</div>
      {action}
    </div>
  );
}

export function Empty(props: { title: string; action?: ComponentChildren; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <strong>{props.title}</strong>
      {props.children && <p class="muted">{props.children}</p>}
      {props.action}
    </div>
  );
}

export function Loading() {
  return (
    <div class="loading" role="status" aria-label="Loading" aria-busy="true">
      <span />
      <span />
      <span />
    </div>
  );
}

export function Failure({ error, retry }: { error: Error; retry: () => void }) {
  const again = (
    <button type="button" class="button small" onClick={retry}>
      Try again
    </button>
  );
  return (
    <Notice tone="bad" action={again}>
      {error.message}
    </Notice>
  );
}

/** Shows a query's answer, or that it is coming, or why it did not come. */
export function Loaded<Data>({ query, children }: { query: Query<Data>; children: (data: Data) => ComponentChildren }) {
  return (
    <>
      {query.error && <Failure error={query.error} retry={query.reload} />}
      {query.data === undefined ? query.loading && <Loading /> : children(query.data)}
    </>
  );
}
