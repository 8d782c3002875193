import { useState } from "preact/hooks";

/** State that outlives a reload of this tab. */
export function useKept<T>(name: string, start: (kept: T | undefined) => T) {
  const [value, setValue] = useState(() => start(recall<T>(name)));
  const update = (change: (old: T) => T) => setValue((old) => keep(name, change(old)));
  return [value, update] as const;
}

export function recall<T>(name: string) {
  const text = sessionStorage.getItem(name);
  return text ? (JSON.parse(text) as T) : undefined;
}

export function keep<T>(name: string, value: T) {
  if (value === undefined) sessionStorage.removeItem(name);
  else sessionStorage.setItem(name, JSON.stringify(value));
  return value;
}
