import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { asRefusal } from "../api/client";
import { type FieldProps, useField } from "./fields";

export interface Choice {
  id: string;
  label: string;
  detail?: string;
  /** What was typed names this one and no other. */
  exact?: boolean;
}

export interface PickerProps<T extends Choice> extends FieldProps<T | null> {
  search: (text: string) => Promise<T[]>;
  /** Offers to make a new one from what was typed. */
  create?: { label: string; act: (text: string) => void };
  /** A scan comes here, wherever the cursor is. */
  scans?: boolean;
}

/** Finds one thing by typing or scanning. Enter takes the marked match; Tab takes an exact or only one. */
export function Picker<T extends Choice>({ search, create, scans, ...props }: PickerProps<T>) {
  const { control, frame } = useField<HTMLInputElement>(props);
  const [text, setText] = useState<string | null>(null);
  const [found, setFound] = useState<{ to?: string; choices: T[]; failure?: string }>({ choices: [] });
  const [marked, setMarked] = useState(0);
  // The text at which Enter was pressed, while its matches are still to come.
  const [enteredAt, setEnteredAt] = useState<string>();
  // The choice that typing has replaced. It comes back with its text, as when a stray scan is taken out again.
  const replaced = useRef<T | null>(null);
  const open = text !== null;
  const entered = enteredAt === text;
  const fresh = found.to === text;

  const options = found.choices.map((choice) => ({ ...(choice as Choice), act: () => props.onChange(choice) }));
  if (create) options.push({ id: "", label: create.label, act: () => create.act(text ?? "") });

  const isExact = (choice: Choice) => choice.exact ?? choice.label.toLowerCase() === text?.trim().toLowerCase();

  function close() {
    setText(null);
    setEnteredAt(undefined);
    setFound({ choices: [] });
  }

  function take(index: number) {
    if (!options[index]) return;
    close();
    options[index].act();
  }

  useEffect(() => {
    if (text === null) return;
    let wanted = true;
    const show = (choices: T[], failure?: string) => {
      if (!wanted) return;
      setMarked(Math.max(choices.findIndex(isExact), 0));
      setFound({ to: text, choices, failure });
    };
    const ask = () => void search(text.trim()).then(show, (error) => show([], asRefusal(error).message));
    const timer = setTimeout(ask, 100);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [text]);

  useLayoutEffect(() => {
    if (!entered || !fresh) return;
    setEnteredAt(undefined);
    // Enter came before the matches were seen, as from a scanner, so it must not pick among several.
    if (found.choices.length === 1 || found.choices.some(isExact)) take(marked);
    else if (document.activeElement !== control.ref.current) close();
    // The next scan replaces a code that found nothing.
    else if (scans) control.ref.current?.select();
  }, [entered, fresh]);

  function onInput(typed: string) {
    replaced.current = props.value ?? replaced.current;
    if (typed === replaced.current?.label) {
      close();
      props.onChange(replaced.current);
      return;
    }
    setText(typed);
    if (props.value) props.onChange(null);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === "Tab" && text) setEnteredAt(text);
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && !open) setText("");
    else if (step) setMarked((marked + step + options.length) % options.length || 0);
    else if (event.key === "Enter" && fresh) take(marked);
    else if (event.key === "Enter" && open) setEnteredAt(text);
    else if (event.key === "Escape" && open) close();
    // A scanner's second Enter must not submit the form around an empty picker.
    else if (event.key !== "Enter" || props.value) return;
    event.preventDefault();
  }

  const list = `${control.id}-list`;
  return frame(
    <div class="picker">
      <input
        {...control}
        role="combobox"
        autoComplete="off"
        aria-autocomplete="list"
        aria-expanded={open}
        aria-controls={list}
        aria-activedescendant={open && options[marked] ? `${list}-${marked}` : undefined}
        placeholder={props.placeholder}
        value={text ?? props.value?.label ?? ""}
        data-scan={scans || undefined}
        onInput={({ currentTarget }) => onInput(currentTarget.value)}
        onClick={() => !props.value && setText(text ?? "")}
        onBlur={() => entered || close()}
        onKeyDown={onKeyDown}
      />
      <div class="options" hidden={!open} onMouseDown={(event) => event.preventDefault()}>
        {found.choices.length === 0 && <p class="muted">{fresh ? (found.failure ?? "No match.") : "Searching…"}</p>}
        <div id={list} role="listbox" aria-label="Matches" hidden={options.length === 0}>
          {options.map((option, i) => (
            <div key={option.id} id={`${list}-${i}`} role="option" aria-selected={i === marked} onClick={() => take(i)}>
              <span class={option.id ? undefined : "link"}>{option.label}</span>
              {option.detail && <small>{option.detail}</small>}
            </div>
          ))}
        </div>
      </div>
    </div>,
  );
}
