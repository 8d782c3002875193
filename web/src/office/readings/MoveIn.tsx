import { useState } from "preact/hooks";
import { asRefusal } from "../../api/client";
import { mutate } from "../../api/mutate";
import { OfficeMoveIn, type OfficeMovedFragment } from "../../generated/api";
import { useFields } from "../../ui/Form";
import { Icon } from "../../ui/Icon";
import { Notes } from "../../ui/Notes";
import { Table } from "../../ui/Table";
import { plural } from "../../ui/format";
import { Card, Disclosure, Page, Stat } from "../../ui/layout";
import { Notice } from "../../ui/states";
import { tally } from "../parts";
import { onPage } from "./cure";
import { DropZone, ImportTabs, OptionFields, Question, doubtIn, noOptions, optionsInput } from "./files";

const kinds = [
  ["customers", "Customers"],
  ["equipment", "Equipment"],
  ["contracts", "Contracts"],
] as const;
const mostShown = 200;

export function MoveIn() {
  const { values, set, bind } = useFields(noOptions);
  const [state, setState] = useState<{
    files: File[];
    busy?: boolean;
    failure?: string;
    result?: OfficeMovedFragment | null;
    options?: typeof values;
  }>({ files: [] });
  const { files, result } = state;

  function read(files: File[], options = values, post = false) {
    setState({ files, busy: true });
    mutate(OfficeMoveIn, {
      input: { files: files.map((upload) => ({ upload })), options: optionsInput(options), post },
    }).then(
      ({ result }) => setState({ files, result, options }),
      (error) => setState({ files, failure: onPage(asRefusal(error).message) }),
    );
  }

  // The three files are often dropped one by one, and a mended one takes its old version's place.
  const add = (dropped: File[]) =>
    read([
      ...(result?.posted ? [] : files.filter((old) => dropped.every(({ name }) => name !== old.name))),
      ...dropped,
    ]);
  const doubt = result && !result.posted && doubtIn(result.exceptions, values);
  const added = result ? kinds.reduce((sum, [kind]) => sum + result[kind].added, 0) : 0;
  return (
    <Page narrow title="Import" actions={<ImportTabs />}>
      <DropZone
        multiple
        title={files.map(({ name }) => name).join(", ") || "Drop your filled-in templates here"}
        busy={!!state.busy}
        onFiles={add}
      >
        Customers, equipment with its meters, and running contracts with their opening balances, as CSV or Excel.
        Nothing is stored until you say so.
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
            read(files, { ...values, ...answer });
          }}
        />
      )}
      {result && (
        <>
          <div class="stats">
            {kinds.map(([kind, name]) => (
              <Stat
                key={kind}
                label={`${name} ${result.posted ? "added" : "to add"}`}
                value={tally(result[kind].added)}
                note={`${tally(result[kind].known)} already here, ${tally(result[kind].refused)} held back`}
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
              <button class="button primary" disabled={added === 0} onClick={() => read(files, state.options, true)}>
                Add {plural(added, "record")}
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
              <button class="button" disabled={state.busy} onClick={() => read(files)}>
                Read the files again
              </button>
            </div>
          )}
        </Disclosure>
      </Card>
    </Page>
  );
}
