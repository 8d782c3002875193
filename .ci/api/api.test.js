// Checks the API with the reference JavaScript tools. METERBOOK_BIN names the binary to start.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import {
  buildClientSchema, buildSchema, findBreakingChanges, findDangerousChanges, getIntrospectionQuery, print,
} from "graphql";
import { auditServer } from "graphql-http";
import { createClient } from "graphql-sse";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const current = read("../../schema.graphqls");
let server, url;

const fetchFn = (to, init = {}) => fetch(to, { ...init, headers: { ...init.headers, authorization: "Bearer demo" } });

before(async () => {
  server = spawn(process.env.METERBOOK_BIN, ["serve", "--demo", "--listen", "127.0.0.1:0"], {
    cwd: tmpdir(), stdio: ["ignore", "pipe", "ignore"],
  });
  for await (const line of createInterface(server.stdout)) {
    url = line.match(/listening on (\S+)/)?.[1];
    if (url) return;
  }
  assert.fail("the demo did not start");
});

after(async () => {
  if (server.kill()) await once(server, "exit");
});

test("the graphql-http audit passes 61 of 61", async () => {
  const results = await auditServer({ url: `${url}/graphql`, fetchFn });
  assert.deepEqual(results.filter((r) => r.status !== "ok").map((r) => `${r.id} ${r.name}: ${r.reason}`), []);
  assert.equal(results.length, 61);
});

test("the standard introspection query gives schema.graphqls", async () => {
  const query = getIntrospectionQuery({
    specifiedByUrl: true, directiveIsRepeatable: true, schemaDescription: true, inputValueDeprecation: true, oneOf: true,
  });
  const response = await fetchFn(`${url}/graphql`, {
    method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify({ query }),
  });
  const { data, errors } = await response.json();
  assert.equal(errors, undefined);
  const served = buildClientSchema(data), written = buildSchema(current);
  assert.deepEqual(findBreakingChanges(written, served), []);
  // gqlgen always lists these two built-ins, which the file has no use for.
  const extras = findBreakingChanges(served, written).map((c) => c.description);
  assert.deepEqual(extras.filter((text) => !/^(defer|Standard scalar Float) was removed/.test(text)), []);
});

// results gives the first results of an operation, as graphql-sse's own client delivers them, and the requests that it made.
async function results(query, most = Infinity) {
  let requests = 0;
  const counted = (...args) => (requests++, fetchFn(...args));
  const client = createClient({ url: `${url}/graphql`, fetchFn: counted, retry: async () => {} });
  const got = [];
  for await (const result of client.iterate({ query })) {
    if (got.push(result) === most) break;
  }
  client.dispose();
  return { got, requests };
}

test("graphql-sse gets a subscription's events", async () => {
  const { got } = await results(`subscription { events(after: "0") { id } }`, 2);
  assert.ok(Number(got[0].data.events.id) < Number(got[1].data.events.id));
});

test("graphql-sse gets a subscription's errors as its one result, and does not retry", async () => {
  for (const [query, code] of [
    ["subscription { events { nothing } }", "GRAPHQL_VALIDATION_FAILED"],
    ["subscription { events {", "GRAPHQL_PARSE_FAILED"],
    ["subscription ($kinds: [EventKind!]!) { events(kinds: $kinds) { id } }", "INVALID_INPUT"],
    [`subscription { events(after: "999999") { id } }`, "INVALID_INPUT"],
  ]) {
    const { got, requests } = await results(query);
    assert.deepEqual([got.map((result) => result.errors[0].extensions.code), requests], [[code], 1], query);
  }
});

const roles = ["VIEWER", "COUNTER", "BILLING", "ADMIN"];
const rank = (field) => roles.indexOf(field.astNode?.directives.find((d) => d.name.value === "allow")?.arguments[0].value.value);
const inputDefault = (field) => field.astNode?.defaultValue && print(field.astNode.defaultValue);

// Beyond what graphql-js calls breaking, a client also breaks on a new default or a higher role.
function breaks(oldText, newText) {
  const old = buildSchema(oldText), next = buildSchema(newText);
  const defaults = findDangerousChanges(old, next).filter((c) => c.type === "ARG_DEFAULT_VALUE_CHANGE");
  const found = [...findBreakingChanges(old, next), ...defaults].map((c) => c.description);
  for (const type of Object.values(old.getTypeMap())) {
    for (const field of Object.values(type.getFields?.() ?? {})) {
      const now = next.getType(type.name)?.getFields?.()[field.name] ?? field;
      if (rank(now) > Math.max(rank(field), 0)) found.push(`${type.name}.${field.name} needs a higher role.`);
      if (inputDefault(field) && inputDefault(now) !== inputDefault(field)) found.push(`${type.name}.${field.name} has another default.`);
    }
  }
  return found;
}

test("nothing released is broken", () => {
  assert.deepEqual(breaks(read("baseline.graphqls"), current), []);
});

test("a break would be noticed", () => {
  for (const [from, to] of [
    ["me: Actor!", "actor: Actor!"],
    ["me: Actor! @allow(role: VIEWER)", "me: Actor! @allow(role: ADMIN)"],
    ["refundAtReturn: Boolean! = true", "refundAtReturn: Boolean! = false"],
  ]) {
    assert.equal(breaks(current, current.replace(from, to)).length, 1, to);
  }
});
