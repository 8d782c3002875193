import { type ComponentChildren, createContext } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Problem, asRefusal } from "../api/client";
import { Notice } from "./states";

/** The message for each field that has one, by the field's name. */
export const FieldErrors = createContext<Record<string, string>>({});

export interface Bound<T> {
  /** The field's path in the API's input, or the end of it, so that a userError finds it. */
  name: string;
  value: T;
  onChange: (value: T) => void;
}

/** Binds fields to a part of some larger state, such as one row of a list. */
export function binder<Values extends object>(values: Values, set: (change: Partial<Values>) => void, prefix = "") {
  return <Name extends keyof Values & string>(name: Name, path: string = name): Bound<Values[Name]> => ({
    name: prefix + path,
    value: values[name],
    onChange: (value) => set({ [name]: value } as unknown as Partial<Values>),
  });
}

/** A form's state. Spread bind("name") over a field. */
export function useFields<Values extends object>(initial: Values | (() => Values)) {
  const [values, setValues] = useState(initial);
  const set = (change: Partial<Values>) => setValues((old) => ({ ...old, ...change }));
  return { values, set, bind: binder(values, set) };
}

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
const controlsOf = (form: HTMLFormElement) => [...form.querySelectorAll<Control>("[name]:enabled")];

/** What the browser can tell is wrong before anything is sent. */
export function faultsIn(form: HTMLFormElement): Problem[] {
  return controlsOf(form)
    .filter((control) => !control.validity.valid)
    .map((control) => ({
      field: control.name,
      code: "INVALID_INPUT",
      message: control.validity.valueMissing ? "Fill this in." : control.validationMessage,
    }));
}

/** The control whose name is the problem's path, or else the longest end of it. */
export function controlFor(form: HTMLFormElement, { field, code }: Problem) {
  if (!field || code === "NEEDS_CONFIRMATION") return undefined;
  return controlsOf(form)
    .filter((control) => `.${field}`.endsWith(`.${control.name}`))
    .sort((a, b) => b.name.length - a.name.length)[0];
}

export interface FormProps {
  /** The button's text. */
  submit: string;
  /** Throws to refuse. It is called again with confirm when the user confirms a reading's warning. */
  onSubmit: (confirm: boolean) => Promise<unknown>;
  onCancel?: () => void;
  /** The other button's text, where "Cancel" would mislead. */
  cancel?: string;
  danger?: boolean;
  disabled?: boolean;
  /** More buttons, set apart from the main one. */
  extra?: ComponentChildren;
  children?: ComponentChildren;
}

/** Submits once at a time, and shows each refusal beside the field that it names. */
export function Form({ submit, onSubmit, onCancel, cancel = "Cancel", danger, disabled, extra, children }: FormProps) {
  const form = useRef<HTMLFormElement>(null);
  const running = useRef(false);
  const [busy, setBusy] = useState(false);
  const [problems, setProblems] = useState<(Problem & { control?: Control })[]>([]);
  const [refusals, setRefusals] = useState(0);
  const unconfirmed = problems.some((problem) => problem.code === "NEEDS_CONFIRMATION");

  function refuse(found: Problem[]) {
    setProblems(found.map((p) => ({ ...p, control: form.current ? controlFor(form.current, p) : undefined })));
    setRefusals((n) => n + 1);
  }

  useLayoutEffect(() => {
    const control = problems.find((problem) => problem.control)?.control;
    control?.closest("details")?.setAttribute("open", "");
    control?.focus();
  }, [refusals]);

  async function run(confirm: boolean) {
    if (running.current || disabled) return;
    const faults = faultsIn(form.current!);
    if (faults.length > 0) return refuse(faults);
    running.current = true;
    setBusy(true);
    try {
      await onSubmit(confirm);
      setProblems([]);
    } catch (error) {
      refuse(asRefusal(error).problems);
    } finally {
      running.current = false;
      setBusy(false);
    }
  }

  const errors = Object.fromEntries(problems.flatMap((p) => (p.control ? [[p.control.name, p.message]] : [])));
  const confirmButton = (
    <button type="button" class="button small" onClick={() => void run(true)}>
      It is right: go on
    </button>
  );
  return (
    <form
      ref={form}
      class="stack"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        void run(false);
      }}
      onInput={({ target }) => {
        if (problems.length > 0) setProblems(problems.filter(({ control }) => control && control !== target));
      }}
    >
      <FieldErrors.Provider value={errors}>{children}</FieldErrors.Provider>
      {problems
        .filter((problem) => !problem.control)
        .map(({ message, code }) => (
          <Notice
            key={message}
            tone={unconfirmed || code === "PREVIEW_OUTDATED" ? "warn" : "bad"}
            action={unconfirmed && confirmButton}
          >
            {message}
          </Notice>
        ))}
      <div class="form-actions">
        <button class={danger ? "button danger" : "button primary"} disabled={disabled} aria-busy={busy}>
          {submit}
        </button>
        {onCancel && (
          <button type="button" class="button" onClick={onCancel}>
            {cancel}
          </button>
        )}
        {extra}
      </div>
    </form>
  );
}
