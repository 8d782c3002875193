import { useState } from "preact/hooks";
import { asRefusal } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type ImportField,
  OfficeDeleteMapping,
  OfficeDiscardBatch,
  OfficeImport,
  OfficeMappings,
  OfficeSaveMapping,
} from "../../generated/api";
import { navigate } from "../../shell/router";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Rows } from "../../ui/Rows";
import { DateField, NumberField, SelectField, TextField } from "../../ui/fields";
import { optional, optionalInt } from "../../ui/format";
import { Card, Disclosure, Page } from "../../ui/layout";
import { Notice } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { Ask, inWords } from "../parts";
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
  "IGNORE",
]);
const blankColumn = { header: "", field: "UNIT_NUMBER" as ImportField, meter: "" };
const unmapped = { ...noOptions, mapping: "", columns: [] as (typeof blankColumn)[] };

const mappingInput = (how: typeof unmapped) => ({
  options: optionsInput(how),
  columns: how.columns
    .filter(({ header }) => header.trim())
    .map(({ header, field, meter }) => ({ header, field, meter: field === "READING" ? optional(meter) : undefined })),
});

export function Import() {
  const open = useOpen();
  const mappings = useQuery(OfficeMappings, {}).data?.importMappings ?? [];
  const { values, set, bind } = useFields({ ...unmapped, readOn: "", staleAfterDays: "90" });
  const [state, setState] = useState<{ file?: File; busy?: boolean; failure?: string; doubt?: Doubt }>({});
  const { file } = state;

  async function read(file: File, how: typeof values) {
    setState({ file, busy: true });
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
      setState({ file, doubt });
    } catch (error) {
      setState({ file, failure: onPage(asRefusal(error).message) });
    }
  }

  function chooseMapping(name: string) {
    const saved = mappings.find((mapping) => mapping.name === name);
    if (!saved) return set(unmapped);
    set({
      mapping: name,
      dateOrder: saved.dateOrder ?? "",
      decimalMark: saved.decimalMark ?? "",
      encoding: saved.encoding ?? "",
      columns: saved.columns.map((column) => ({ ...column, meter: column.meter ?? "" })),
    });
  }

  return (
    <Page narrow title="Import" actions={<ImportTabs />}>
      <DropZone
        title={file?.name ?? "Drop a file of readings here"}
        busy={!!state.busy}
        onFiles={([dropped]) => void read(dropped!, values)}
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
        <Disclosure title="Say how to read it" open={!!state.failure || values.columns.length > 0 || undefined}>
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
          <h3>Columns with unusual headings</h3>
          <Rows noun="column" blank={blankColumn} {...bind("columns")}>
            {({ row, bind }) => (
              <div class="tier">
                <TextField label="Heading" placeholder="Or #3 for the third" {...bind("header")} />
                <SelectField label="It holds" options={fields} {...bind("field")} />
                {row.field === "READING" && (
                  <TextField label="Of the meter" placeholder="As its heading says" {...bind("meter")} />
                )}
              </div>
            )}
          </Rows>
          <div class="row">
            {file && (
              <button class="button primary" disabled={state.busy} onClick={() => void read(file, values)}>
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
                  act: () => mutate(OfficeDeleteMapping, { name: values.mapping }).then(() => set(unmapped)),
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
