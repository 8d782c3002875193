// What importing readings and moving in share: taking a file, and settling what it leaves open.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { DateOrder, DecimalMark, ImportOptionsInput } from "../../generated/api";
import { navigate } from "../../shell/router";
import { can } from "../../shell/session";
import { Icon } from "../../ui/Icon";
import type { Binder } from "../../ui/Rows";
import { SelectField, TextField } from "../../ui/fields";
import { optional } from "../../ui/format";
import { Card, Tabs } from "../../ui/layout";
import { dateOrders, decimalMarks } from "../parts";

export const ImportTabs = () =>
  can("BILLING") && (
    <Tabs
      label="Import"
      value={location.pathname}
      onChange={navigate}
      options={[
        ["/import", "Readings"],
        ["/import/move-in", "Moving in"],
      ]}
    />
  );

interface DropProps {
  title: string;
  multiple?: boolean;
  busy: boolean;
  onFiles: (files: File[]) => void;
  children: ComponentChildren;
}

export function DropZone({ title, multiple, busy, onFiles, children }: DropProps) {
  const [over, setOver] = useState(false);
  const take = (files: FileList | null | undefined) => !busy && files?.length && onFiles([...files]);
  const hover = (is: boolean) => (event: DragEvent) => {
    event.preventDefault();
    setOver(is);
    if (event.type === "drop") take(event.dataTransfer?.files);
  };
  return (
    <label
      class={over ? "drop over" : "drop"}
      aria-busy={busy}
      onDragOver={hover(true)}
      onDragLeave={hover(false)}
      onDrop={hover(false)}
    >
      <Icon name="upload" />
      <strong>{busy ? "Reading and checking…" : title}</strong>
      <span class="muted">{children}</span>
      {busy ? <progress aria-label="Reading" /> : <span class="button">Choose {multiple ? "files" : "a file"}</span>}
      <input
        class="unseen"
        type="file"
        multiple={multiple}
        disabled={busy}
        onChange={({ currentTarget }) => {
          take(currentTarget.files);
          currentTarget.value = "";
        }}
      />
    </label>
  );
}

export const noOptions = { dateOrder: "" as DateOrder | "", decimalMark: "" as DecimalMark | "", encoding: "" };

export type Options = typeof noOptions;

export const optionsInput = ({ dateOrder, decimalMark, encoding }: Options): ImportOptionsInput => ({
  dateOrder: dateOrder || undefined,
  decimalMark: decimalMark || undefined,
  encoding: optional(encoding),
});

/** For a "fields" grid. */
export const OptionFields = ({ bind }: { bind: Binder<Options> }) => (
  <>
    <SelectField label="Dates" options={[["", "As the file shows"], ...dateOrders]} {...bind("dateOrder")} />
    <SelectField
      label="Decimals follow"
      options={[["", "As the file shows"], ...decimalMarks]}
      {...bind("decimalMark")}
    />
    <TextField
      label="Encoding"
      placeholder="As the file shows"
      suggestions={["windows-1250", "windows-1251", "shift_jis"]}
      {...bind("encoding")}
    />
  </>
);

const doubts = [
  {
    option: "dateOrder",
    named: /date.?order/i,
    question: "Which way round are the dates in this file?",
    answers: dateOrders,
  },
  {
    option: "decimalMark",
    named: /decimal.?mark/i,
    question: "What comes before the decimals in this file?",
    answers: decimalMarks,
  },
] as const;

/** The first ambiguity that an option would settle. An exception's cure names the option. */
export function doubtIn(exceptions: { problem: string | null; cause: string; cure: string }[], options: Options) {
  for (const doubt of doubts.filter(({ option }) => !options[option])) {
    const found = exceptions.find(({ problem, cure }) => problem === "AMBIGUOUS" && doubt.named.test(cure));
    if (found) return { ...doubt, example: found.cause };
  }
}

export type Doubt = NonNullable<ReturnType<typeof doubtIn>>;

export function Question({ doubt, onAnswer }: { doubt: Doubt; onAnswer: (answer: Partial<Options>) => void }) {
  return (
    <div class="doubt" role="alert">
      <Card title={doubt.question}>
        <p>{doubt.example}</p>
        <div class="row">
          {doubt.answers.map(([value, text]) => (
            <button key={value} class="button" onClick={() => onAnswer({ [doubt.option]: value })}>
              {text}
            </button>
          ))}
        </div>
      </Card>
    </div>
  );
}
