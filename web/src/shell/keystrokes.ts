// A bar code scanner is a keyboard that types a code very fast and ends it with Enter or Tab.

/** A silence of this many milliseconds starts a new run of keys. */
const pause = 300;
/** The milliseconds a key, on average, that no hand keeps up. Wired scanners take about 10, wireless ones up to 40. */
const scannerPace = 50;
const shortestCode = 2;

/** Keys that were typed into one element with no pause between them. */
export interface Run {
  text: string;
  target: HTMLElement;
  /** What the element held before the first key, if it is a field. */
  before: string | undefined;
  /** When the first and the last key went down. */
  startedAt: number;
  lastAt: number;
}

export type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export const isField = (element: Element): element is Field =>
  element.matches("input:not([type=checkbox], [type=radio], [type=file]), select, textarea");

export const continues = (run: Run, event: KeyboardEvent) =>
  run.target === event.target && event.timeStamp - run.lastAt <= pause;

/** The run after one more printable key. */
export function extended(run: Run | undefined, event: KeyboardEvent): Run {
  if (run && continues(run, event)) return { ...run, text: run.text + event.key, lastAt: event.timeStamp };
  const target = event.target as HTMLElement;
  const before = isField(target) ? target.value : undefined;
  return { text: event.key, target, before, startedAt: event.timeStamp, lastAt: event.timeStamp };
}

/**
 * Whether a run that ended at this time was a scan. It is sure where nobody would type such text,
 * and doubtful where the text might belong: then it counts only if it names a unit, a contract or goods.
 */
export function judge({ text, target, startedAt }: Run, endedAt: number): "sure" | "doubtful" | "typed" {
  if (text.trim().length < shortestCode) return "typed";
  const fast = endedAt - startedAt <= scannerPace * text.length;
  const takesFigures = target.matches("[inputmode=decimal], [inputmode=numeric], [type^=date]");
  if (!isField(target)) return "sure";
  if (takesFigures && /^[a-z]/i.test(text)) return "sure";
  return fast ? "doubtful" : "typed";
}
