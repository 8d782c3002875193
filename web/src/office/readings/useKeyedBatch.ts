import { useRef, useState } from "preact/hooks";
import { invalid, request } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { OfficeKeyed, OfficeKeyedPositions, OfficeStartBatch } from "../../generated/api";
import { useParam } from "../../shell/router";
import { date, today } from "../../ui/format";
import { editBatch, isOpen } from "./rows";

/** The most rows that the grid keeps in one batch. */
const first = 200;

/** The pending batch behind the grid. The first reading starts it, and the URL names it from then on. */
export function useKeyedBatch() {
  const [id, setId] = useParam("batch");
  const query = useQuery(OfficeKeyed, id ? { id, first } : null, { debounce: 50 });
  const batchId = useRef(id);
  batchId.current = id;
  const queue = useRef<Promise<unknown>>(Promise.resolve());
  const [waiting, setWaiting] = useState(0);

  async function store(meterId: string, value: string, day: string) {
    // Today's reading is dated now: a bare date would stand for the end of the day.
    const readOn = day && day !== today() ? day : undefined;
    const stored = batchId.current
      ? (await request(OfficeKeyedPositions, { id: batchId.current, first })).readingBatch
      : null;
    if (!stored || !isOpen(stored)) {
      if (!value) return;
      const { batch } = await mutate(OfficeStartBatch, {
        input: { name: `Keyed on ${date(today())}`, rows: [{ meterId, value, readOn }] },
      });
      batchId.current = batch!.id;
      if (location.pathname === "/readings") setId(batch!.id);
      return;
    }
    const position = stored.rows.nodes.find((row) => row.meter?.id === meterId)?.position;
    if (position)
      return editBatch({
        batchId: batchId.current,
        ...(value ? { change: [{ position, value, readOn }] } : { drop: [position] }),
      });
    if (!value) return;
    if (stored.rows.nodes.length === first)
      throw invalid("value", `This batch is full at ${first} readings. Post it, then go on.`);
    return editBatch({ batchId: batchId.current, add: [{ meterId, value, readOn }] });
  }

  /** Stores a meter's reading, or drops it if it is empty. One at a time, so that a fast typist starts only one batch. */
  function save(meterId: string, value: string, day: string) {
    setWaiting((n) => n + 1);
    const saved = queue.current.then(() => store(meterId, value, day)).finally(() => setWaiting((n) => n - 1));
    // The caller hears of a refusal; the next reading is stored regardless.
    queue.current = saved.catch(() => undefined);
    return saved;
  }

  const batch = query.data?.readingBatch;
  return { query, batch: batch && isOpen(batch) ? batch : undefined, save, busy: waiting > 0 || query.loading };
}
