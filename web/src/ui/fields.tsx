import type { ComponentChildren } from "preact";
import { useContext, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Bound, FieldErrors } from "./Form";
import { Icon } from "./Icon";
import { instantOf, parseDecimal, wallClock } from "./format";

export interface FieldProps<T> extends Bound<T> {
  label: string;
  hint?: ComponentChildren;
  placeholder?: string;
  required?: boolean;
  disabled?: boolean;
  autoFocus?: boolean;
  /** Only a screen reader gets the label, as in a table's cell. */
  hideLabel?: boolean;
  /** Takes a whole row of a "fields" grid. */
  wide?: boolean;
}

/** Gives a control its attributes, and a frame with its label, hint and error. */
export function useField<Control extends HTMLElement>(props: Omit<FieldProps<unknown>, "onChange">) {
  const { name, label, hint, required, disabled, autoFocus, hideLabel, wide } = props;
  const id = useId();
  const ref = useRef<Control>(null);
  const error = useContext(FieldErrors)[name];
  useLayoutEffect(() => {
    if (autoFocus) ref.current?.focus();
  }, []);
  const note = error ?? hint;
  return {
    control: {
      id,
      ref,
      name,
      required,
      disabled,
      "aria-invalid": !!error,
      "aria-describedby": note ? `${id}-note` : undefined,
    },
    frame: (control: ComponentChildren) => (
      <div class={wide ? "field wide" : "field"}>
        <label for={id} class={hideLabel ? "unseen" : undefined}>
          {label}
        </label>
        {control}
        {note && (
          <small id={`${id}-note`} class={error && "error"}>
            {note}
          </small>
        )}
      </div>
    ),
  };
}

interface TextProps extends FieldProps<string> {
  type?: "password" | "email" | "tel";
  autoComplete?: string;
  /** Offered while typing; anything else may be typed too. */
  suggestions?: readonly string[];
}

export function TextField({ type, autoComplete = "off", suggestions, ...props }: TextProps) {
  const { control, frame } = useField<HTMLInputElement>(props);
  const list = suggestions && `${control.id}-list`;
  return frame(
    <>
      <input
        {...control}
        {...(type ? { type } : { list })}
        autoComplete={autoComplete}
        placeholder={props.placeholder}
        value={props.value}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
      {suggestions && (
        <datalist id={list}>
          {suggestions.map((value) => (
            <option key={value} value={value} />
          ))}
        </datalist>
      )}
    </>,
  );
}

export function TextArea({ rows = 3, ...props }: FieldProps<string> & { rows?: number }) {
  const { control, frame } = useField<HTMLTextAreaElement>(props);
  return frame(
    <textarea
      {...control}
      rows={rows}
      placeholder={props.placeholder}
      value={props.value}
      onInput={(event) => props.onChange(event.currentTarget.value)}
    />,
  );
}

interface NumberProps extends FieldProps<string> {
  /** Shown after the figure, such as h or %. */
  unit?: string;
  whole?: boolean;
  onKeyDown?: (event: KeyboardEvent) => void;
}

/** Holds a decimal as a string. What is no number is passed on as typed, and stops its form. */
export function NumberField({ unit, whole, onKeyDown, ...props }: NumberProps) {
  const { control, frame } = useField<HTMLInputElement>(props);
  const [typed, setTyped] = useState(props.value);
  const clean = (text: string) => parseDecimal(text) ?? text.trim();
  useLayoutEffect(() => {
    const good = !props.value || (whole ? /^-?\d+$/.test(props.value) : parseDecimal(props.value) !== null);
    const cure = whole ? "Type a whole number." : "Type a number, with a point for decimals: 1295.5.";
    control.ref.current?.setCustomValidity(good ? "" : cure);
  }, [props.value]);
  return frame(
    <div class="with-unit">
      <input
        {...control}
        class="num"
        inputMode={whole ? "numeric" : "decimal"}
        autoComplete="off"
        placeholder={props.placeholder}
        value={clean(typed) === props.value ? typed : props.value}
        onFocus={(event) => event.currentTarget.select()}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget }) => {
          setTyped(currentTarget.value);
          props.onChange(clean(currentTarget.value));
        }}
      />
      {unit && <span>{unit}</span>}
    </div>,
  );
}

/** Holds YYYY-MM-DD, or nothing. */
export function DateField(props: FieldProps<string>) {
  const { control, frame } = useField<HTMLInputElement>(props);
  return frame(
    <input
      {...control}
      type="date"
      class={props.value ? undefined : "blank"}
      max="9999-12-31"
      value={props.value}
      onInput={(event) => props.onChange(event.currentTarget.value)}
    />,
  );
}

/** Holds an RFC 3339 instant, or nothing, and shows it on the company's clock. */
export function DateTimeField(props: FieldProps<string>) {
  const { control, frame } = useField<HTMLInputElement>(props);
  const [typed, setTyped] = useState("");
  // A year is typed digit by digit, and is no instant until it is whole.
  const read = (wall: string) => (/^(19|2\d)\d\d-/.test(wall) ? instantOf(wall) : "");
  return frame(
    <input
      {...control}
      type="datetime-local"
      class={props.value ? undefined : "blank"}
      min="1900-01-01T00:00"
      max="2999-12-31T23:59"
      value={read(typed) === props.value ? typed : props.value && wallClock(props.value)}
      onInput={({ currentTarget }) => {
        setTyped(currentTarget.value);
        props.onChange(read(currentTarget.value));
      }}
    />,
  );
}

export function SelectField<T extends string>(
  props: FieldProps<T> & { options: readonly (readonly [value: NoInfer<T>, text: string])[] },
) {
  const { control, frame } = useField<HTMLSelectElement>(props);
  return frame(
    <select {...control} value={props.value} onInput={(event) => props.onChange(event.currentTarget.value as T)}>
      {props.options.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>,
  );
}

export function Checkbox({ label, hint, name, value, disabled, wide, onChange }: FieldProps<boolean>) {
  const error = useContext(FieldErrors)[name];
  return (
    <label class={wide ? "check wide" : "check"}>
      <input
        type="checkbox"
        name={name}
        checked={value}
        disabled={disabled}
        onInput={(event) => onChange(event.currentTarget.checked)}
      />
      <span>
        {label}
        {(error ?? hint) && <small class={error && "error"}>{error ?? hint}</small>}
      </span>
    </label>
  );
}

interface SearchProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  /** A scan comes here, wherever the cursor is. */
  scans?: boolean;
}

/** A list's search box. */
export function SearchBox(props: SearchProps) {
  return (
    <div class="search">
      <Icon name="search" />
      <input
        type="search"
        data-scan={props.scans || undefined}
        aria-label={props.label}
        placeholder={props.label}
        value={props.value}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
    </div>
  );
}
