import type { ErrorCode } from "../generated/api";
import { localizeWording } from "./wording";

/** An operation's text, carrying the types of its answer and its variables. */
export type Operation<Data, Variables> = string & { types?: [Data, Variables] };

export interface Problem {
  field?: string | null;
  /** NO_ANSWER and INTERNAL leave it unknown whether a write took place. */
  code: ErrorCode | "NO_ANSWER" | "INTERNAL";
  message: string;
}

/** Why a request gave no result: userErrors, GraphQL errors or a lost connection. */
export class Refusal extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems.map((problem) => problem.message).join(" "));
  }

  has(code: Problem["code"]) {
    return this.problems.some((problem) => problem.code === code);
  }

  /** The server did not say what became of the request, so it is right to send it again. */
  get unanswered() {
    return this.has("NO_ANSWER") || this.has("INTERNAL");
  }
}

/** Refuses a field from a form's own code. */
export const invalid = (field: string, message: string) => new Refusal([{ field, code: "INVALID_INPUT", message }]);

export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  console.error(error);
  return new Refusal([{ code: "INTERNAL", message: "Something went wrong in this page. Reload it and try again." }]);
}

/** Sends "written" after every write, and "signed-out" when the server no longer knows us. */
export const events = new EventTarget();

interface Answer {
  data?: unknown;
  errors?: { message: string; extensions?: { code?: Problem["code"]; field?: string } }[];
}

const patience = 65_000;

let clockLead = 0;

/** The time on the server's clock. If the browser's ran a minute fast, "a week" would be charged as eight days. */
export const now = () => Date.now() + clockLead;

/** Calls a route that speaks JSON. With no body it is a GET. */
export async function send<T>(path: string, body?: object, signal?: AbortSignal): Promise<T> {
  const init: RequestInit =
    body instanceof FormData
      ? { method: "POST", body, signal }
      : {
          method: body ? "POST" : "GET",
          body: JSON.stringify(body),
          headers: { "Content-Type": "application/json" },
          signal: signal ?? AbortSignal.timeout(patience),
        };
  let answer: Answer;
  try {
    const response = await fetch(path, init);
    clockLead = Date.parse(response.headers.get("Date") ?? "") - Date.now() || 0;
    if (response.status === 401 && path === "/graphql") events.dispatchEvent(new Event("signed-out"));
    answer = response.status === 204 ? {} : (JSON.parse(await response.text(), localizeWording) as Answer);
    if (!response.ok && !answer.errors) throw new Error(response.statusText);
  } catch {
    const message = "The server did not answer. Check the connection and try again: nothing will be done twice.";
    throw new Refusal([{ code: "NO_ANSWER", message }]);
  }
  if (answer.errors?.length) {
    throw new Refusal(
      answer.errors.map(({ message, extensions }) => ({
        message,
        code: extensions?.code ?? "INVALID_INPUT",
        field: extensions?.field,
      })),
    );
  }
  return answer as T;
}

/** Files among the variables go as a GraphQL multipart request. */
function encode(query: string, variables: object): object {
  const files = new Map<string, File>();
  const strip = (value: unknown, path: string): unknown => {
    if (value instanceof File) {
      files.set(path, value);
      return null;
    }
    if (Array.isArray(value)) return value.map((item, i) => strip(item, `${path}.${i}`));
    if (!value || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, strip(item, `${path}.${name}`)]));
  };
  const operations = { query, variables: strip(variables, "variables") };
  if (files.size === 0) return operations;
  const form = new FormData();
  form.append("operations", JSON.stringify(operations));
  form.append("map", JSON.stringify(Object.fromEntries([...files.keys()].map((path, i) => [i, [path]]))));
  [...files.values()].forEach((file, i) => form.append(String(i), file));
  return form;
}

export async function request<Data, Variables extends object>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  signal?: AbortSignal,
): Promise<Data> {
  return (await send<{ data: Data }>("/graphql", encode(operation, variables), signal)).data;
}
