import { plural } from "./format";
import { Disclosure } from "./layout";
import { Notice } from "./states";

const mostShown = 8;

/** What an action left alone, and why. A large import may have a note for every contract. */
export function Notes({ notes }: { notes: readonly string[] }) {
  if (notes.length === 0) return null;
  const listed = (some: readonly string[]) => some.map((note, i) => <p key={i}>{note}</p>);
  const rest = notes.slice(mostShown);
  return (
    <Notice tone="plain">
      <div class="stack tight">
        {listed(notes.slice(0, mostShown))}
        {rest.length > 0 && <Disclosure title={plural(rest.length, "more note")}>{listed(rest)}</Disclosure>}
      </div>
    </Notice>
  );
}
