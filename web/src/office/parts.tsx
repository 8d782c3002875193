// The small pieces that the back office's screens share.
import type { ComponentChildren } from "preact";
import { asRefusal } from "../api/client";
import type { Query } from "../api/useQuery";
import type { MeterKind } from "../generated/api";
import { navigate, useParam } from "../shell/router";
import { FormDialog } from "../ui/Dialog";
import { date, isZero, money, quantity, words } from "../ui/format";
import { Page } from "../ui/layout";
import { unitOf } from "../ui/nouns";
import { Empty, Loaded } from "../ui/states";
import { toast } from "../ui/toast";
import type { Closable } from "../ui/useOpen";

interface FoundProps<Data, Row> {
  query: Query<Data>;
  pick: (data: Data) => Row | null;
  /** What is looked for, such as "invoice". */
  noun: string;
  children: (row: Row) => ComponentChildren;
}

/** The page of one record, or why there is none. */
export function Found<Data, Row>({ query, pick, noun, children }: FoundProps<Data, Row>) {
  const row = query.data && pick(query.data);
  if (row) return <Loaded query={query}>{() => children(row)}</Loaded>;
  if (!query.data && !query.error) return <Loaded query={query}>{() => null}</Loaded>;
  return (
    <Page title={query.error ? `This ${noun} could not be shown` : `No such ${noun}`}>
      <Loaded query={query}>
        {() => <Empty title={`There is no ${noun} at this address`}>The link may be wrong, or out of date.</Empty>}
      </Loaded>
    </Page>
  );
}

interface AskProps extends Closable {
  /** The verb on the button, such as "Delete". */
  verb: string;
  what: string;
  text: string;
  act: () => Promise<unknown>;
  /** Where to go afterwards. */
  leave?: string;
}

/** Asks before something that cannot be undone. */
export function Ask({ verb, what, text, act, leave, onClose }: AskProps) {
  return (
    <FormDialog
      danger
      title={`${verb} ${what}?`}
      submit={verb}
      done="Done."
      onClose={onClose}
      onSubmit={() => act().then(() => leave && navigate(leave))}
    >
      <p>{text}</p>
    </FormDialog>
  );
}

export const tally = (count: number) => quantity(String(count));

export const day = (value: string | null) => <span class="nowrap">{date(value)}</span>;

/** An amount in a column where most are nothing, so that the others stand out. */
export const amount = (value: string) => <span class={isZero(value) ? "muted" : undefined}>{money(value)}</span>;

export const customerLink = ({ id, name }: { id: string; name: string }) => <a href={`/customers/${id}`}>{name}</a>;
export const contractLink = ({ id, number }: { id: string; number: string }) => (
  <a class="nowrap" href={`/contracts/${id}`}>
    {number}
  </a>
);
export const invoiceLink = ({ id, number }: { id: string; number: string }) => (
  <a key={id} class="nowrap" href={`/invoices/${id}`}>
    {number}
  </a>
);
export const unitLink = ({ id, unitNumber }: { id: string; unitNumber: string }) => (
  <a class="nowrap" href={`/equipment/${id}`}>
    {unitNumber}
  </a>
);

/** Enum values as a SelectField's options. */
export const inWords = <T extends string>(values: readonly T[]) =>
  values.map((value) => [value, words(value)] as const);

/** Records as a SelectField's options, after the one that means none. */
export const byName = (none: string, rows: { id: string; name: string }[] = []) => [
  ["", none] as const,
  ...rows.map(({ id, name }) => [id, name] as const),
];

export const meterKinds = inWords(Object.keys(unitOf) as MeterKind[]);

export const dateOrders = [
  ["MDY", "Month first: 03/31/2026"],
  ["DMY", "Day first: 31/03/2026"],
  ["YMD", "Year first: 2026/03/31"],
] as const;
export const decimalMarks = [
  ["POINT", "A point: 1,250.5"],
  ["COMMA", "A comma: 1.250,5"],
] as const;

/** A filter's date. A year is typed digit by digit, and is no date until it is whole. */
export const wholeDate = (typed: string) => (typed >= "1900" ? typed : undefined);

export const templateHint = ({ templateFields }: { templateFields: string[] }) =>
  `It may use ${templateFields.map((name) => `{${name}}`).join(" ")}.`;

/** Binds a field to the URL's query. */
export function useFilter(name: string) {
  const [value, onChange] = useParam(name);
  return { name, value, onChange };
}

/** A click handler for an action outside any form, which says so if it is refused. */
export const attempt = (act: () => Promise<unknown>) => () =>
  void act().catch((error) => toast(asRefusal(error).message));
