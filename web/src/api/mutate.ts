import { type Operation, type Problem, Refusal, events, request } from "./client";

const retryDelays = [400, 1500];
const inFlight = new Map<string, Promise<unknown>>();

/**
 * Runs a mutation that declares `$key: String` for its idempotencyKey, and gives its payload.
 * Throws a Refusal if it has userErrors.
 *
 * The same input keeps the same key until the server has answered: through a double click,
 * the retries made here, the user's own retry and a reload of the page.
 */
export function mutate<Data extends object, Variables extends { key?: string | null }>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Omit<Variables, "key">>,
): Promise<Data[keyof Data]> {
  const slot = `key:${fingerprint(operation, variables)}`;
  const running = inFlight.get(slot) ?? deliver(operation, variables, slot).finally(() => inFlight.delete(slot));
  inFlight.set(slot, running);
  return running as Promise<Data[keyof Data]>;
}

async function deliver(operation: string, variables: object, slot: string) {
  const key = sessionStorage.getItem(slot) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  sessionStorage.setItem(slot, key);
  const data = await withRetries(() => request<object, object>(operation, { ...variables, key }));
  sessionStorage.removeItem(slot);
  const [payload] = Object.values(data) as { userErrors?: Problem[] }[];
  if (payload?.userErrors?.length) throw new Refusal(payload.userErrors);
  events.dispatchEvent(new Event("written"));
  return payload;
}

async function withRetries<T>(attempt: () => Promise<T>) {
  for (const delay of retryDelays) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Refusal && error.unanswered)) throw error;
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
  return attempt();
}

/** FNV-1a, so that the input itself, which may hold a password, is not stored. The server catches a collision. */
function fingerprint(operation: string, variables: object) {
  const describe = (_: string, value: unknown) =>
    value instanceof File ? [value.name, value.size, value.lastModified] : value;
  const text = operation + JSON.stringify(variables, describe);
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
