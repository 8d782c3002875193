import type { ComponentChildren } from "preact";
import type { Pages } from "../api/useQuery";
import { navigate } from "../shell/router";
import { Loaded } from "./states";

export interface Column<Row> {
  head: string;
  cell: (row: Row, index: number) => ComponentChildren;
  /** A figure: set to the right, on one line. */
  num?: boolean;
  /** Left out on a narrow screen. */
  minor?: boolean;
  /** Only a screen reader gets the heading, as for a column of buttons. */
  hideHead?: boolean;
  foot?: ComponentChildren;
}

interface TableProps<Row> {
  /** What the table lists, for a screen reader. */
  label: string;
  rows: readonly Row[];
  /** Columns that are false are left out. */
  columns: (Column<Row> | false)[];
  /** Makes the first cell a link, and the whole row follow it. */
  href?: (row: Row) => string;
  rowClass?: (row: Row) => string | undefined;
  /** Shown instead when there are no rows. */
  empty?: ComponentChildren;
}

export function Table<Row>({ label, rows, href, rowClass, empty, ...props }: TableProps<Row>) {
  if (rows.length === 0 && empty) return <>{empty}</>;
  const columns = props.columns.filter((column) => !!column);
  // A phone has room for three columns. With more, each row becomes a block of labelled values.
  const stacks = columns.filter((column) => !column.minor).length > 3;
  const headOf = (column: Column<Row>) => (column.hideHead ? undefined : column.head);
  const classOf = (column: Column<Row>) => `${column.num ? "num" : ""} ${column.minor ? "minor" : ""}`.trim();
  const follow = (event: MouseEvent, row: Row) => {
    const onControl = (event.target as Element).closest("a, button, input, select, label, summary");
    if (href && !onControl && getSelection()?.isCollapsed) navigate(href(row));
  };
  return (
    <div class={stacks ? "table stacks" : "table"} role="group" aria-label={label} tabIndex={href ? undefined : 0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.head} scope="col" class={classOf(column)}>
                {column.hideHead ? <span class="unseen">{column.head}</span> : column.head}
              </th>
            ))}
          </tr>
        </thead>
        <tbody class={href && "linked"}>
          {rows.map((row, index) => (
            <tr key={index} class={rowClass?.(row)} onClick={(event) => follow(event, row)}>
              {columns.map((column, i) => (
                <td key={column.head} class={classOf(column)} data-head={headOf(column)}>
                  {i === 0 && href ? <a href={href(row)}>{column.cell(row, index)}</a> : column.cell(row, index)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
        {columns.some((column) => column.foot) && (
          <tfoot>
            <tr>
              {columns.map((column) => (
                <td key={column.head} class={classOf(column)} data-head={headOf(column)}>
                  {column.foot}
                </td>
              ))}
            </tr>
          </tfoot>
        )}
      </table>
    </div>
  );
}

export function Pager({ pages }: { pages: Pick<Pages<unknown>, "page" | "previous" | "next"> }) {
  if (!pages.previous && !pages.next) return null;
  return (
    <div class="pager">
      <span class="muted">Page {pages.page}</span>
      <button type="button" class="button small" disabled={!pages.previous} onClick={pages.previous}>
        Previous
      </button>
      <button type="button" class="button small" disabled={!pages.next} onClick={pages.next}>
        Next
      </button>
    </div>
  );
}

/** A connection from usePages as a table, with its loading and error states. */
export function PagedTable<Row>({ pages, ...table }: { pages: Pages<Row> } & Omit<TableProps<Row>, "rows">) {
  return (
    <div aria-busy={pages.loading}>
      <Loaded query={pages}>{(rows) => <Table rows={rows} {...table} />}</Loaded>
      <Pager pages={pages} />
    </div>
  );
}
