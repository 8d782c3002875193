// Checks WebSockets and webhooks with their reference clients, and runs the manual's examples of both as they are written.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { createClient } from "graphql-ws";
import WebSocket from "ws";

const allowedOrigin = "https://app.example.com";
let server, url, socketUrl;

before(async () => {
  const flags = ["--demo", "--listen", "127.0.0.1:0", "--allow-private-destinations", "--allow-origin", allowedOrigin];
  server = spawn(process.env.METERBOOK_BIN, ["serve", ...flags], { cwd: tmpdir(), stdio: ["ignore", "pipe", "ignore"] });
  for await (const line of createInterface(server.stdout)) {
    url = line.match(/listening on (\S+)/)?.[1];
    socketUrl = `${url?.replace("http", "ws")}/graphql`;
    if (url) return;
  }
  assert.fail("the demo did not start");
});

after(async () => {
  if (server.kill()) await once(server, "exit");
});

async function api(query) {
  const headers = { "content-type": "application/json", authorization: "Bearer demo" };
  const response = await fetch(`${url}/graphql`, { method: "POST", headers, body: JSON.stringify({ query }) });
  const { data, errors } = await response.json();
  assert.equal(errors, undefined);
  return Object.values(data)[0];
}

let hours = 1565;
const recordReading = () =>
  `mutation { readingRecord(input: { unitNumber: "EX-1001", value: ${(hours += 0.5)}, confirm: true }) { reading { id } } }`;

function connect(t, connectionParams, headers = {}) {
  const webSocketImpl = class extends WebSocket {
    constructor(address, protocol) {
      super(address, protocol, { headers });
    }
  };
  const client = createClient({ url: socketUrl, webSocketImpl, connectionParams, retryAttempts: 0, lazyCloseTimeout: 1000 });
  t.after(() => client.terminate());
  return client;
}

const first = async (client, query) => {
  for await (const result of client.iterate({ query })) return result;
};
const refusedAs = (code) => (errors) => errors[0].extensions.code === code;

/** Gives the first JavaScript block of a page of the manual, as a module that can import from this folder. */
function example(page) {
  const [, source] = readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8").match(/```js\n(.*?)```/s);
  return source.replace(/from "(.+?)"/g, (_, name) => `from "${import.meta.resolve(name)}"`);
}

test("graphql-ws gets events, answers and the result of a mutation on one connection", { timeout: 30_000 }, async (t) => {
  const client = connect(t, { Authorization: "Bearer demo" });
  const { cursor } = await api("{ eventFeed(kinds: []) { cursor } }");
  const event = first(client, `subscription { events(after: "${cursor}") { kind reading { id } } }`);
  const { reading } = (await first(client, recordReading())).data.readingRecord;
  assert.deepEqual(await event, { data: { events: { kind: "READING_RECORDED", reading } } });
  assert.deepEqual(await first(client, "{ me { role } }"), { data: { me: { role: "ADMIN" } } });
});

test("a socket is held to the rules of sign-in, role and cost", { timeout: 30_000 }, async (t) => {
  await assert.rejects(first(connect(t), "{ me { name } }"), { code: 4403 });
  await assert.rejects(first(connect(t, { Authorization: "Bearer wrong" }), "{ me { name } }"), { code: 4403 });

  const { secret, apiKey } = await api(`mutation { apiKeyCreate(input: { name: "socket", role: VIEWER }) { secret apiKey { id } } }`);
  const viewer = connect(t, { headers: { authorization: `Bearer ${secret}` } });
  const costly = "contract { timeline(first: 500) { nodes { contract { timeline(first: 500) { nodes { id kind } } } } } }";
  await assert.rejects(first(viewer, recordReading()), refusedAs("FORBIDDEN"));
  await assert.rejects(first(viewer, "subscription { nothing }"), refusedAs("GRAPHQL_VALIDATION_FAILED"));
  await assert.rejects(first(viewer, `subscription { events { ${costly} } }`), refusedAs("LIMIT_EXCEEDED"));

  const many = Array.from({ length: 51 }, () => first(viewer, "subscription { events(kinds: []) { id } }"));
  await assert.rejects(Promise.race(many), refusedAs("LIMIT_EXCEEDED"));

  await api(`mutation { apiKeyRevoke(input: { id: ${apiKey.id} }) { apiKey { id } } }`);
  await assert.rejects(first(viewer, "{ me { name } }"), { code: 4403 });
});

test("the cookie opens a socket from this origin or an allowed one, and from no other", { timeout: 30_000 }, async (t) => {
  const signIn = await fetch(`${url}/auth/demo`, { redirect: "manual" });
  const cookie = signIn.headers.get("set-cookie").split(";")[0];
  const from = (origin) => first(connect(t, undefined, { cookie, origin }), "{ me { role } }");
  for (const origin of [url, allowedOrigin]) assert.deepEqual(await from(origin), { data: { me: { role: "ADMIN" } } });
  await assert.rejects(from("https://other.example.com"), (error) => /403/.test(error.message));
});

test("a breach of the protocol closes the socket with the protocol's code", { timeout: 30_000 }, async () => {
  const init = { type: "connection_init", payload: { Authorization: "Bearer demo" } };
  const subscribe = { type: "subscribe", id: "1", payload: { query: "subscription { events { id } }" } };
  for (const [code, messages, protocol = "graphql-transport-ws"] of [
    [4400, [init, "nonsense"]],
    [4401, [subscribe]],
    [4406, [], []],
    [4409, [init, subscribe, subscribe]],
    [4429, [init, init]],
  ]) {
    const socket = new WebSocket(socketUrl, protocol);
    socket.on("open", () => messages.forEach((message) => socket.send(JSON.stringify(message))));
    assert.equal((await once(socket, "close"))[0], code);
  }
});

test("the manual's Apollo Client example prints the company, and then each event", { timeout: 60_000 }, async (t) => {
  const env = { ...process.env, METERBOOK_URL: url, METERBOOK_KEY: "demo" };
  const program = spawn(process.execPath, ["--input-type=module", "-e", example("api.md")], { env, stdio: ["ignore", "pipe", "inherit"] });
  t.after(() => program.kill());
  const lines = createInterface(program.stdout)[Symbol.asyncIterator]();
  assert.equal((await lines.next()).value, "Larkspur Equipment (sample)");
  await api(recordReading());
  assert.match((await lines.next()).value, /^READING_RECORDED .*EX-1001/);
});

test("the manual's webhook receiver takes a signed event, and no other", { timeout: 30_000 }, async (t) => {
  const { receiver } = await import(`data:text/javascript,${encodeURIComponent(example("webhooks.md"))}`);
  const listener = createServer();
  t.after(() => listener.close().closeAllConnections());
  await once(listener.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${listener.address().port}/`;
  const { secret } = await api(`mutation { webhookCreate(input: { url: "${address}" }) { secret } }`);
  const handled = new Promise((resolve) => listener.on("request", receiver(secret, resolve)));

  assert.equal((await fetch(address, { method: "POST", body: "{}" })).status, 400);
  const { reading } = await api(recordReading());
  const { type, data } = await handled;
  assert.deepEqual([type, data.readingId, data.invoiceId], ["reading.recorded", reading.id, null]);
});
