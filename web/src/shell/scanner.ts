// Takes a scan out of whatever field had the cursor, and hands it to the field that is meant for scans.
// Such a field has the attribute data-scan. On a screen without one, the scan opens what it names.
import { asRefusal, request } from "../api/client";
import { ScannedCode, type ScannedCodeQuery } from "../generated/api";
import { toast } from "../ui/toast";
import { type Field, type Run, continues, extended, isField, judge } from "./keystrokes";
import { navigate } from "./router";
import { can } from "./session";

type Match = ScannedCodeQuery["search"][number];

/** Some scanners end with two Enters. One that comes within these milliseconds of a scan is dropped. */
const echo = 60;

/** Listens ahead of every screen's own keys. Gives the function that stops it. */
export function listenForScans() {
  let run: Run | undefined;
  let scannedAt = -Infinity;

  function onKeyDown(event: KeyboardEvent) {
    if (!event.isTrusted || event.key === "Shift" || event.key === "CapsLock") return;
    const ended = run && continues(run, event) ? run : undefined;
    run = undefined;
    const target = event.target as HTMLElement;
    if (event.key === "Enter" && event.timeStamp - scannedAt < echo) return swallow(event);
    if (event.repeat || target.matches("[data-scan], [type=search], [type=password]")) return;
    if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) {
      run = extended(ended, event);
      // A space inside a code must not press the button that has the focus.
      if (ended && event.key === " " && !isField(target)) event.preventDefault();
      return;
    }
    if (!ended || (event.key !== "Enter" && event.key !== "Tab")) return;
    const verdict = judge(ended, event.timeStamp);
    if (verdict === "doubtful") void lookInto(ended, event);
    if (verdict !== "sure") return;
    swallow(event);
    scannedAt = event.timeStamp;
    void redirect(ended);
  }

  addEventListener("keydown", onKeyDown, { capture: true });
  return () => removeEventListener("keydown", onKeyDown, { capture: true });
}

function swallow(event: KeyboardEvent) {
  event.preventDefault();
  event.stopPropagation();
}

/** Asks the server about a doubtful run. An Enter that would submit a form waits for the answer. */
async function lookInto(run: Run, event: KeyboardEvent) {
  const form = event.key === "Enter" ? formSubmittedFrom(run.target) : null;
  if (form) swallow(event);
  // With no answer it counts as typed, and the screen's own requests report the connection.
  const found = await find(run.text).catch(() => undefined);
  if (found?.known) await redirect(run);
  else if (form && pressEnter(run.target)) form.requestSubmit();
}

/** A form with data-enter-moves takes Enter to mean the next field, as a picker takes it to mean the match. */
const formSubmittedFrom = (target: HTMLElement) =>
  target.matches("input:not([role=combobox])") ? target.closest<HTMLFormElement>("form:not([data-enter-moves])") : null;

async function find(code: string) {
  const { search, saleItem } = await request(ScannedCode, { text: code.trim() });
  const match = search.find(({ exact, kind }) => exact && (kind === "EQUIPMENT" || kind === "CONTRACT"));
  return { match, known: !!match || !!saleItem };
}

async function redirect({ text, target, before }: Run) {
  if (isField(target) && before !== undefined) await type(target, before);
  const place = document.querySelector("dialog[open]") ?? document.querySelector("main")!;
  const fields = [...place.querySelectorAll<HTMLInputElement>("[data-scan]:enabled")];
  const field = fields.find(({ value }) => !value) ?? fields.at(-1);
  if (field) {
    await type(field, text);
    pressEnter(field);
  } else if (place.matches("dialog") || place.querySelector("form")) {
    toast(`${text} was scanned, but this form has no place for it.`);
  } else {
    await open(text).catch((error) => toast(asRefusal(error).message));
  }
}

/** Replaces a field's text as a user would, and lets the screen draw it. */
async function type(field: Field, text: string) {
  field.focus();
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  await new Promise((resolve) => setTimeout(resolve));
}

/** Gives false if a handler took the key. */
const pressEnter = (element: HTMLElement) =>
  element.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true, cancelable: true }));

async function open(code: string) {
  const { match } = await find(code);
  if (match) navigate(placeFor(match));
  else toast(`No unit or contract has the code ${code}.`);
}

/** A unit that is out on rent is coming back, and one in the yard is going out. */
function placeFor({ kind, equipment, line, contract }: Match) {
  if (kind === "CONTRACT" || !equipment) return `/contracts/${contract?.id}`;
  if (can("COUNTER") && line && contract?.kind === "RENTAL") return `/return?contract=${contract.id}&line=${line.id}`;
  if (can("COUNTER") && equipment.status === "AVAILABLE") return `/check-out?unit=${equipment.id}`;
  return `/equipment/${equipment.id}`;
}
