// The first rows of a file, with a drop-down over each column to say what it holds.
import type { OfficeFileTableFragment as FileTable } from "../../generated/api";
import { Card } from "../../ui/layout";

/** What a user has said of one column. */
export interface Choice {
  header: string;
  field: string;
  meter?: string | null;
}

const sameColumn = (a: string, b: string) => a.trim().toLowerCase() === b.trim().toLowerCase();

/** Puts a choice in place of any other for its column. */
export const withChoice = <T extends Choice>(choices: T[], choice: T) => [
  ...choices.filter(({ header }) => !sameColumn(header, choice.header)),
  choice,
];

// Next month's export has another name but the same headings, so those are what a table is known by.
const storageKey = (page: string, table: FileTable) =>
  `columns ${page} ${JSON.stringify(table.columns.map(({ heading }) => heading.toLowerCase()))}`;

/** What was chosen in this browser for a table with the same headings. */
export function recall(page: string, table: FileTable): Choice[] {
  try {
    return JSON.parse(localStorage.getItem(storageKey(page, table)) ?? "[]") as Choice[];
  } catch {
    return [];
  }
}

export function remember(page: string, table: FileTable, choices: Choice[]) {
  const own = choices.filter(({ header }) => table.columns.some(({ name }) => sameColumn(name, header)));
  try {
    if (own.length === 0) localStorage.removeItem(storageKey(page, table));
    else localStorage.setItem(storageKey(page, table), JSON.stringify(own));
  } catch {
    // A browser may refuse to store anything. The choice still counts for this file.
  }
}

interface Props {
  title: string;
  table: FileTable;
  choices: Choice[];
  /** What a column can hold, in named groups. */
  groups: [name: string, options: readonly (readonly [value: string, text: string])[]][];
  /** The field that leaves a column out. */
  ignore: string;
  /** The fields that may be one meter's own. */
  ofMeter: string[];
  onChange: (choices: Choice[]) => void;
}

export function Columns({ title, table, choices, groups, ignore, ofMeter, onChange }: Props) {
  const columns = table.columns.map((column) => {
    const chosen = choices.find(({ header }) => sameColumn(header, column.name));
    const { field, meter } = chosen ?? column;
    return { ...column, field: field ?? "", meter: meter ?? "", chosen: !!chosen };
  });
  const choose = (header: string, field: string, meter: string) =>
    onChange(withChoice(choices, { header, field, meter: (ofMeter.includes(field) && meter.trim()) || undefined }));
  const forget = columns.some(({ chosen }) => chosen) && (
    <button class="button small quiet" onClick={() => onChange([])}>
      Forget my choices
    </button>
  );
  return (
    <Card flush title={title} actions={forget}>
      <div class="table file-columns" role="group" aria-label={`First rows of ${title}`} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map(({ name, field, meter }) => (
                <td key={name}>
                  <select
                    aria-label={`${name} holds`}
                    value={field}
                    onInput={(event) => choose(name, event.currentTarget.value, meter)}
                  >
                    {!field && <option value="">Not read</option>}
                    <option value={ignore}>Leave out</option>
                    {groups.map(([group, options]) => (
                      <optgroup key={group} label={group}>
                        {options.map(([value, text]) => (
                          <option key={value} value={value}>
                            {text}
                          </option>
                        ))}
                      </optgroup>
                    ))}
                  </select>
                  {ofMeter.includes(field) && (
                    <input
                      key={meter}
                      aria-label={`Meter of ${name}`}
                      placeholder="Meter, if just one"
                      defaultValue={meter}
                      onChange={(event) => choose(name, field, event.currentTarget.value)}
                    />
                  )}
                </td>
              ))}
            </tr>
            <tr>
              {columns.map(({ name, heading }) => (
                <th key={name} scope="col">
                  {heading || name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {columns[0]?.values.map((_, row) => (
              <tr key={row}>
                {columns.map(({ name, field, values }) => (
                  <td key={name} class={field && field !== ignore ? undefined : "muted"}>
                    {values[row]}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Card>
  );
}

export const tableName = ({ file, sheet }: FileTable) => (sheet ? `${file}, sheet ${sheet}` : file);
