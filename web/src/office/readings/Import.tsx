import { useRef, useState } from "preact/hooks";
import { asRefusal, request } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type ImportField,
  OfficeDeleteMapping,
  OfficeDiscardBatch,
  type OfficeFileTableFragment,
  OfficeImport,
  OfficeMappings,
  OfficeReadingTables,
  OfficeSaveMapping,
} from "../../generated/api";
import { navigate } from "../../shell/router";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { DateField, NumberField, SelectField, TextField } from "../../ui/fields";
import { optional, optionalInt } from "../../ui/format";
import { Card, Disclosure, Page } from "../../ui/layout";
import { Notice } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { Ask, inWords } from "../parts";
import { type Choice, Columns, recall, remember, tableName, withChoice } from "./columns";
import { onPage } from "./cure";
import { type Doubt, DropZone, ImportTabs, OptionFields, Question, doubtIn, noOptions, optionsInput } from "./files";

const fields = inWords<ImportField>([
  "UNIT_NUMBER",
  "SERIAL",
  "METER",
  "READING",
  "DATE",
  "TIME",
  "MEASURE",
  "ESTIMATED",
  "SERVICE_CREDITS",
  "READING_CREDIT",
]);
const unmapped = { ...noOptions, mapping: "", columns: [] as Choice[] };

const mappingInput = (how: typeof unmapped) => ({
  options: optionsInput(how),
  columns: how.columns.map(({ header, field, meter }) => ({ header, field: field as ImportField, meter })),
});

const tablesOf = (upload: File, how: typeof unmapped) =>
  request(OfficeReadingTables, { file: { upload }, ...mappingInput(how) }).then((data) => data.readingFileTables);

interface State {
  file?: File;
  tables?: OfficeFileTableFragment[];
  busy?: boolean;
  failure?: string;
  doubt?: Doubt;
}

export function Import() {
  const open = useOpen();
  const mappings = useQuery(OfficeMappings, {}).data?.importMappings ?? [];
  const { values, set, bind } = useFields({ ...unmapped, readOn: "", staleAfterDays: "90" });
  const [state, setState] = useState<State>({});
  const { file, tables } = state;
  const latestLook = useRef(0);
  const fail = (error: unknown) =>
    setState((now) => ({ file: now.file, tables: now.tables, failure: onPage(asRefusal(error).message) }));

  /** Shows a table's columns before anything is checked. Any other file has none, and is checked at once. */
  async function take(file: File) {
    setState({ file, busy: true });
    latestLook.current++;
    const how = values.mapping ? values : { ...values, columns: [] };
    let tables = await tablesOf(file, how);
    if (tables.length === 0) return read(file, { ...how, columns: [] });
    const recalled = values.mapping ? [] : tables.flatMap((table) => recall("readings", table));
    const columns = recalled.reduce(withChoice, how.columns);
    if (recalled.length > 0) tables = await tablesOf(file, { ...how, columns });
    set({ columns });
    setState({ file, tables });
  }

  /** One choice can change what the other columns are taken for, so the server is asked again. */
  function change(changes: Partial<typeof unmapped>) {
    set(changes);
    if (!file) return;
    const look = ++latestLook.current;
    tablesOf(file, { ...values, ...changes }).then(
      (tables) => look === latestLook.current && setState((now) => ({ ...now, tables, failure: undefined })),
      fail,
    );
  }

  function chooseColumns(columns: Choice[]) {
    for (const table of tables ?? []) remember("readings", table, columns);
    change({ columns });
  }

  async function read(file: File, how: typeof values) {
    setState((now) => ({ file, tables: now.tables, busy: true }));
    try {
      const input = {
        ...mappingInput(how),
        file: { upload: file },
        readOn: optional(how.readOn),
        staleAfterDays: optionalInt(how.staleAfterDays),
      };
      const { batch, known } = await mutate(OfficeImport, { input });
      const doubt = batch!.status === "PENDING" && doubtIn(batch!.rows.nodes, how);
      if (!doubt) return navigate(`/batches/${batch!.id}${known ? "?known=yes" : ""}`);
      // The answer reads the file into a batch of its own. An earlier one may hold someone's work, and stays.
      if (!known) await mutate(OfficeDiscardBatch, { id: batch!.id });
      setState((now) => ({ file, tables: now.tables, doubt }));
    } catch (error) {
      fail(error);
    }
  }

  function chooseMapping(name: string) {
    const saved = mappings.find((mapping) => mapping.name === name);
    if (!saved) return change(unmapped);
    change({
      mapping: name,
      dateOrder: saved.dateOrder ?? "",
      decimalMark: saved.decimalMark ?? "",
      encoding: saved.encoding ?? "",
      columns: saved.columns,
    });
  }

  return (
    <Page narrow={!tables} title="Import" actions={<ImportTabs />}>
      <DropZone
        title={file?.name ?? "Drop a file of readings here"}
        busy={!!state.busy}
        onFiles={([dropped]) => void take(dropped!).catch(fail)}
      >
        CSV, Excel, a LeasePak batch, or an ISO 15143-3 telematics snapshot. You see what it would do before anything is
        posted.
      </DropZone>
      {state.failure && <Notice tone="bad">{state.failure}</Notice>}
      {file && state.doubt && (
        <Question
          doubt={state.doubt}
          onAnswer={(answer) => {
            set(answer);
            void read(file, { ...values, ...answer });
          }}
        />
      )}
      {tables?.map((table, i) => (
        <Columns
          key={i}
          title={tableName(table)}
          table={table}
          choices={values.columns}
          groups={[["It holds", fields]]}
          ignore="IGNORE"
          ofMeter={["READING"]}
          onChange={chooseColumns}
        />
      ))}
      {file && tables && (
        <div class="row">
          <button class="button primary" disabled={state.busy} onClick={() => void read(file, values)}>
            Check the readings
          </button>
          <span class="muted">This browser remembers your choices for files with the same headings.</span>
        </div>
      )}
      <Card>
        {mappings.length > 0 && (
          <div class="fields">
            <SelectField
              label="Saved mapping"
              options={[["", "None"], ...mappings.map(({ name }) => [name, name] as const)]}
              {...bind("mapping")}
              onChange={chooseMapping}
            />
          </div>
        )}
        <Disclosure title="Say how to read it" open={(!!state.failure && !tables) || undefined}>
          <div class="fields">
            <OptionFields bind={bind} />
            <DateField label="Day of undated readings" hint="Leave it empty for now." {...bind("readOn")} />
            <NumberField
              label="Warn of readings older than"
              whole
              unit="days"
              hint="0 allows any age."
              {...bind("staleAfterDays")}
            />
          </div>
          <div class="row">
            {file && !tables && (
              <button class="button primary" disabled={state.busy} onClick={() => void take(file).catch(fail)}>
                Read the file again
              </button>
            )}
            <button class="button" onClick={open(SaveMapping, { how: values, onSaved: (mapping) => set({ mapping }) })}>
              Save as a mapping
            </button>
            {values.mapping && (
              <button
                class="button quiet"
                onClick={open(Ask, {
                  verb: "Delete",
                  what: values.mapping,
                  text: "A feed that names this mapping will be refused.",
                  act: () => mutate(OfficeDeleteMapping, { name: values.mapping }).then(() => change(unmapped)),
                })}
              >
                Delete the mapping
              </button>
            )}
          </div>
        </Disclosure>
      </Card>
    </Page>
  );
}

function SaveMapping({ how, onSaved, onClose }: Closable & { how: typeof unmapped; onSaved: (name: string) => void }) {
  const {
    values: { name },
    bind,
  } = useFields({ name: how.mapping });
  const save = () =>
    mutate(OfficeSaveMapping, { input: { name, ...mappingInput(how) } }).then(() => onSaved(name.trim()));
  return (
    <FormDialog title="Save as a mapping" submit="Save" done="Mapping saved." onClose={onClose} onSubmit={save}>
      <TextField
        label="Name"
        required
        hint="Such as where the files come from. It replaces a mapping of the same name."
        {...bind("name")}
      />
    </FormDialog>
  );
}
