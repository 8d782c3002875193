import { useEffect, useRef, useState } from "preact/hooks";
import { type Operation, type Refusal, asRefusal, events, request } from "./client";

export interface Query<Data> {
  /** The latest answer. It stays while the next one loads, so that the screen does not flicker. */
  data: Data | undefined;
  error: Refusal | undefined;
  /** True until the answer to the present variables has come. */
  loading: boolean;
  reload: () => void;
}

interface Options {
  /** Milliseconds to wait for more typing when the variables change. */
  debounce?: number;
  /** Milliseconds between reloads. */
  poll?: number;
}

/** Keeps a query's answer in step with its variables, and loads it again after every write. Null asks nothing. */
export function useQuery<Data, Variables extends object>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables> | null,
  { debounce = 0, poll }: Options = {},
): Query<Data> {
  const [round, setRound] = useState(0);
  const [answer, setAnswer] = useState<{ to?: string; data?: Data; error?: Refusal }>({});
  const asked = useRef(false);
  const question = variables && round + operation + JSON.stringify(variables);
  const reload = () => setRound((n) => n + 1);

  useEffect(() => {
    events.addEventListener("written", reload);
    return () => events.removeEventListener("written", reload);
  }, []);

  useEffect(() => {
    if (!variables || !question) return setAnswer({});
    let wanted = true;
    const ask = async () => {
      try {
        const data = await request(operation, variables);
        if (wanted) setAnswer({ to: question, data });
      } catch (error) {
        if (wanted) setAnswer(({ data }) => ({ to: question, data, error: asRefusal(error) }));
      }
    };
    const timer = setTimeout(() => void ask(), asked.current ? debounce : 0);
    asked.current = true;
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [question]);

  const loading = question !== null && answer.to !== question;
  useEffect(() => {
    if (!poll || loading) return;
    const timer = setTimeout(reload, poll);
    return () => clearTimeout(timer);
  }, [poll, loading]);

  return { data: variables ? answer.data : undefined, error: loading ? undefined : answer.error, loading, reload };
}

interface Connection<Row> {
  nodes: Row[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export interface Pages<Row> extends Query<Row[]> {
  page: number;
  previous?: () => void;
  next?: () => void;
}

/** Pages through a connection. The operation declares `$after: String`. Other variables lead back to page 1. */
export function usePages<Data, Variables extends { after?: string | null }, Row>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  pick: (data: Data) => Connection<Row> | null | undefined,
): Pages<Row> & { answer: Data | undefined } {
  const filter = JSON.stringify(variables);
  const [visited, setVisited] = useState({ filter, cursors: [] as string[] });
  const cursors = visited.filter === filter ? visited.cursors : [];
  const query = useQuery(operation, { ...variables, after: cursors.at(-1) }, { debounce: 120 });
  const connection = query.data && pick(query.data);
  const end = connection?.pageInfo.hasNextPage && connection.pageInfo.endCursor;
  const goTo = (to: string[]) => () => {
    if (!query.loading) setVisited({ filter, cursors: to });
  };
  return {
    ...query,
    answer: query.data,
    data: query.data && (connection?.nodes ?? []),
    page: cursors.length + 1,
    previous: cursors.length > 0 ? goTo(cursors.slice(0, -1)) : undefined,
    next: end ? goTo([...cursors, end]) : undefined,
  };
}
