import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { type Bound, binder } from "./Form";
import { Icon } from "./Icon";

export type Binder<Row extends object> = ReturnType<typeof binder<Row>>;

interface RowsProps<Row extends object> extends Bound<Row[]> {
  /** What one row is, such as "fee". */
  noun: string;
  blank: Row;
  children: (item: {
    row: Row;
    index: number;
    path: string;
    bind: Binder<Row>;
    set: (change: Partial<Row>) => void;
  }) => ComponentChildren;
}

/** A list in a form, to which rows can be added. A row's fields are named name.INDEX.field. */
export function Rows<Row extends object>({ name, value, onChange, noun, blank, children }: RowsProps<Row>) {
  const list = useRef<HTMLDivElement>(null);
  function add() {
    onChange([...value, blank]);
    setTimeout(() => list.current?.children[value.length]?.querySelector<HTMLElement>("input, select")?.focus());
  }
  return (
    <div class="rows" ref={list}>
      {value.map((row, i) => {
        const set = (change: Partial<Row>) => onChange(value.with(i, { ...row, ...change }));
        const path = `${name}.${i}.`;
        return (
          <div key={i} role="group" aria-label={`${noun} ${i + 1}`}>
            <div class="stack">{children({ row, index: i, path, bind: binder(row, set, path), set })}</div>
            <button
              type="button"
              class="button quiet"
              aria-label={`Remove ${noun} ${i + 1}`}
              onClick={() => onChange(value.toSpliced(i, 1))}
            >
              <Icon name="close" />
            </button>
          </div>
        );
      })}
      <button type="button" class="button quiet" onClick={add}>
        <Icon name="plus" /> Add a {noun}
      </button>
    </div>
  );
}
