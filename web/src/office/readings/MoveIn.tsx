import { useRef, useState } from "preact/hooks";
import { asRefusal, request } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type OfficeFileTableFragment as FileTable,
  OfficeFleetFields,
  OfficeFleetTables,
  OfficeMoveIn,
  type OfficeMovedFragment,
} from "../../generated/api";
import { useFields } from "../../ui/Form";
import { Icon } from "../../ui/Icon";
import { Notes } from "../../ui/Notes";
import { Table } from "../../ui/Table";
import { plural } from "../../ui/format";
import { Card, Disclosure, Page, Stat } from "../../ui/layout";
import { Notice } from "../../ui/states";
import { tally } from "../parts";
import { type Choice, Columns, recall, remember, tableName } from "./columns";
import { onPage } from "./cure";
import { DropZone, ImportTabs, OptionFields, Question, doubtIn, type Options, noOptions, optionsInput } from "./files";

const kinds = [
  ["customers", "Customers"],
  ["equipment", "Equipment"],
  ["contracts", "Contracts"],
  ["invoices", "Open invoices"],
] as const;
const mostShown = 200;

interface State {
  files: File[];
  /** Each table of the files, with what the user has said of its columns. */
  tables?: (FileTable & { choices: Choice[] })[];
  busy?: boolean;
  failure?: string;
  result?: OfficeMovedFragment | null;
  options?: Options;
}

const columnsOf = (tables: State["tables"] = []) =>
  tables.flatMap(({ file, sheet, choices }) => choices.map((choice) => ({ ...choice, file, sheet })));

/** Finds the files' tables. One that has no choices yet takes those remembered for its headings. */
async function tablesOf(files: File[], options: Options, earlier: State["tables"]) {
  const look = async (known: State["tables"]) => {
    const variables = { files: files.map((upload) => ({ upload })), options: optionsInput(options) };
    const { fleetFileTables } = await request(OfficeFleetTables, { ...variables, columns: columnsOf(known) });
    return fleetFileTables.map((table) => ({
      ...table,
      choices: known?.find((other) => tableName(other) === tableName(table))?.choices ?? recall("move-in", table),
    }));
  };
  const tables = await look(earlier);
  return !earlier && columnsOf(tables).length > 0 ? look(tables) : tables;
}

export function MoveIn() {
  const { values, set, bind } = useFields(noOptions);
  const [state, setState] = useState<State>({ files: [] });
  const { files, tables, result } = state;
  const latestRead = useRef(0);

  async function read(files: File[], options = values, known?: State["tables"], post = false) {
    const turn = ++latestRead.current;
    const show = (next: State) => turn === latestRead.current && setState(next);
    let tables = known;
    show({ files, tables, busy: true });
    try {
      if (!post) tables = await tablesOf(files, options, known);
      const input = { files: files.map((upload) => ({ upload })), options: optionsInput(options), post };
      const { result } = await mutate(OfficeMoveIn, { input: { ...input, columns: columnsOf(tables) } });
      show({ files, tables: result?.posted ? undefined : tables, result, options });
    } catch (error) {
      show({ files, tables, failure: onPage(asRefusal(error).message) });
    }
  }

  function choose(table: FileTable, choices: Choice[]) {
    remember("move-in", table, choices);
    const changed = tables?.map((other) => (tableName(other) === tableName(table) ? { ...other, choices } : other));
    void read(files, values, changed);
  }

  // The files are often dropped one by one, and a mended one takes its old version's place.
  const add = (dropped: File[]) =>
    void read([
      ...(result?.posted ? [] : files.filter((old) => dropped.every(({ name }) => name !== old.name))),
      ...dropped,
    ]);
  const doubt = result && !result.posted && doubtIn(result.exceptions, values);
  const total = (count: "added" | "mended") =>
    result ? kinds.reduce((sum, [kind]) => sum + result[kind][count], 0) : 0;
  const [added, mended] = [total("added"), total("mended")];
  return (
    <Page narrow={files.length === 0} title="Import" actions={<ImportTabs />}>
      <DropZone
        multiple
        title={files.map(({ name }) => name).join(", ") || "Drop your lists here"}
        busy={!!state.busy}
        onFiles={add}
      >
        Customers, equipment with its meters, running contracts and open invoices, as CSV or Excel: your own lists, or
        our templates. Nothing is stored until you say so.
      </DropZone>
      <div class="row">
        <span class="muted">Templates, with invented sample rows:</span>
        {kinds.map(([kind, name]) => (
          <a key={kind} class="button quiet" download href={`/templates/${kind}.csv`}>
            <Icon name="download" />
            {name}
          </a>
        ))}
      </div>
      {state.failure && (
        <Notice
          tone="bad"
          action={
            <button class="button small" onClick={() => setState({ files: [] })}>
              Start over
            </button>
          }
        >
          {state.failure}
        </Notice>
      )}
      {doubt && (
        <Question
          doubt={doubt}
          onAnswer={(answer) => {
            set(answer);
            void read(files, { ...values, ...answer }, tables);
          }}
        />
      )}
      {tables?.map((table, i) => (
        <ListColumns key={i} table={table} choices={table.choices} onChange={(choices) => choose(table, choices)} />
      ))}
      {result && (
        <>
          <div class="stats">
            {kinds.map(([kind, name]) => (
              <Stat
                key={kind}
                label={`${name} ${result.posted ? "added" : "to add"}`}
                value={tally(result[kind].added)}
                note={rest(result[kind], result.posted)}
              />
            ))}
          </div>
          <Notes notes={result.notes} />
          {result.posted ? (
            <Notice tone="good">
              Moved in. See the <a href="/equipment">equipment</a> and the <a href="/contracts">contracts</a>.
            </Notice>
          ) : (
            <div class="row">
              <button
                class="button primary"
                disabled={added + mended === 0}
                onClick={() => void read(files, state.options, tables, true)}
              >
                Add {plural(added, "record")}
                {mended > 0 && ` and mend ${tally(mended)}`}
              </button>
              <button class="button" onClick={() => setState({ files: [] })}>
                Start over
              </button>
            </div>
          )}
          {result.exceptions.length > 0 && (
            <Card
              flush
              title={
                result.exceptions.length > mostShown
                  ? `The first ${mostShown} held back`
                  : "Held back: mend the file and drop it again"
              }
            >
              <Table
                label="Exceptions"
                rows={result.exceptions.slice(0, mostShown)}
                columns={[
                  {
                    head: "Where",
                    cell: (row) => (
                      <>
                        {row.file}
                        <small>
                          {row.sheet} line {row.line}
                        </small>
                      </>
                    ),
                  },
                  {
                    head: "Record",
                    cell: (row) => (
                      <>
                        {row.record}
                        <small>{row.value}</small>
                      </>
                    ),
                  },
                  {
                    head: "Cause and cure",
                    cell: (row) => (
                      <>
                        {row.cause}
                        <small>{onPage(row.cure)}</small>
                      </>
                    ),
                  },
                ]}
              />
            </Card>
          )}
        </>
      )}
      <Card>
        <Disclosure title="Say how to read it">
          <div class="fields">
            <OptionFields bind={bind} />
          </div>
          {files.length > 0 && (
            <div>
              <button class="button" disabled={state.busy} onClick={() => void read(files, values, tables)}>
                Read the files again
              </button>
            </div>
          )}
        </Disclosure>
      </Card>
    </Page>
  );
}

function rest({ known, mended, refused }: OfficeMovedFragment["customers"], posted: boolean) {
  const changes = mended > 0 ? ` (${tally(mended)} ${posted ? "mended" : "to mend"})` : "";
  return `${tally(known)} already here${changes}, ${tally(refused)} held back`;
}

/** Offers the fields of the table's own kind of list first, since choosing another's can change what it is taken for. */
function ListColumns(props: { table: FileTable; choices: Choice[]; onChange: (choices: Choice[]) => void }) {
  const { table } = props;
  const lists = useQuery(OfficeFleetFields, {}).data?.fleetFields ?? [];
  const own = lists.filter(({ lists }) => lists === table.lists);
  const offered = new Set<string>();
  const groups = [...own, ...lists.filter((list) => !own.includes(list))].map(({ lists, fields }) => {
    const fresh = fields.filter((field) => !offered.has(field));
    for (const field of fresh) offered.add(field);
    return [`Of ${lists}`, fresh.map((field) => [field, field] as const)] as [string, [string, string][]];
  });
  return (
    <Columns
      {...props}
      title={`${tableName(table)}: ${table.lists ?? "not understood yet"}`}
      groups={groups}
      ignore="Ignore"
      ofMeter={lists.flatMap(({ ofMeter }) => ofMeter)}
    />
  );
}
