// Runs the real program and drives a real Chromium. A console error or a serious axe finding fails the test.
import axe from "axe-core";
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { type Browser, type Locator, type Page, chromium } from "playwright-core";

export interface App {
  page: Page;
  url: string;
  /** The admin key. */
  key: string;
  /** Opens a view and waits for it to load. */
  open: (path: string) => Promise<void>;
  /** Calls the API as an admin, to arrange or to check. Fails on errors and userErrors. */
  api: <T>(query: string, variables?: object) => Promise<T>;
  /** Waits for the screen to load, then checks it with axe. It also runs at the end of each test. */
  audit: () => Promise<void>;
  /** Lets console errors that match pass, for a test that causes a failed request on purpose. */
  expectError: (pattern: RegExp) => void;
}

/**
 * demo: the sample business, signed in. demo that sends: the same, able to reach the test's own servers.
 * empty: a new database, signed in. new: a new database with no user.
 */
type Start = "demo" | "demo that sends" | "empty" | "new";

export const password = "correct horse battery";

let browser: Promise<Browser> | undefined;
after(async () => (await browser)?.close());

function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((n) => folders.map((f) => join(f, n)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert(executablePath, "Chromium is not on the PATH. Install it, or set CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

async function serve(start: Start) {
  const folder = mkdtempSync(join(tmpdir(), "meterbook-web-"));
  const args = ["serve", "--listen", "127.0.0.1:0", ...(start.startsWith("demo") ? ["--demo"] : [])];
  if (start === "demo that sends") args.push("--allow-private-destinations");
  const env = { ...process.env, METERBOOK_DB: join(folder, "test.db"), METERBOOK_ADMIN_KEY: undefined };
  const server = spawn(process.env.METERBOOK_BIN!, args, { env });
  const ended = once(server, "exit");
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    server.stderr.on("data", (text) => (output += String(text)));
    server.stdout.on("data", (text) => {
      const listening = /listening on (\S+)\n/.exec((output += String(text)));
      if (listening) resolve(listening[1]!);
    });
    ended.then(() => reject(new Error(`The server ended:\n${output}`)), reject);
  });
  const stop = async () => {
    server.kill();
    await ended;
    rmSync(folder, { recursive: true });
  };
  return { url, key: /Admin key: (\S+)/.exec(output)?.[1] ?? "demo", stop };
}

async function audit(page: Page) {
  await page.locator("h1").first().waitFor();
  await page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ iframes: false })");
  const serious = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary}`));
  assert.deepEqual(serious, [], `axe on ${page.url()}`);
}

async function callApi<T>(url: string, key: string, query: string, variables?: object) {
  const response = await fetch(`${url}/graphql`, {
    method: "POST",
    headers: { "Content-Type": "application/json", Authorization: `Bearer ${key}` },
    body: JSON.stringify({ query, variables }),
  });
  const answer = (await response.json()) as { data: Record<string, { userErrors?: unknown[] } | null>; errors?: [] };
  assert.deepEqual(answer.errors ?? Object.values(answer.data).flatMap((field) => field?.userErrors ?? []), []);
  return answer.data as T;
}

/** One test with a server and a browser window of its own. A failure leaves a screenshot in test-results. */
export function scenario(name: string, start: Start, run: (app: App) => Promise<void>) {
  test(name, async (t) => {
    const [{ url, key, stop }, chrome] = await Promise.all([serve(start), (browser ??= launch())]);
    // The browser's zone is far from any company's, so that a time shown in the wrong one is seen.
    const context = await chrome.newContext({
      baseURL: url,
      viewport: { width: 1360, height: 900 },
      locale: "en-US",
      timezoneId: "Pacific/Kiritimati",
    });
    t.after(() => context.close().finally(stop));
    context.setDefaultTimeout(20_000);
    if (process.env.METERBOOK_FROM_DISK) {
      await context.route(/\/(assets|graphiql)\/.+/, (route) =>
        route.fulfill({ path: `dist${new URL(route.request().url()).pathname}` }),
      );
    }
    const page = await context.newPage();
    const errors: string[] = [];
    const expected: RegExp[] = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(String(error.stack)));
    page.on("dialog", (dialog) => {
      errors.push(`A script opened a dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });

    if (start.startsWith("demo")) await context.request.get("/auth/demo");
    if (start === "empty") {
      await context.request.post("/auth/set-up", { data: { adminKey: key, username: "admin", password } });
    }
    try {
      await run({
        page,
        url,
        key,
        open: async (path) => {
          await page.goto(path);
          await page.locator("h1").first().waitFor();
        },
        api: (query, variables) => callApi(url, key, query, variables),
        audit: () => audit(page),
        expectError: (pattern) => expected.push(pattern),
      });
      await audit(page);
      const unexpected = errors.filter((error) => !expected.some((pattern) => pattern.test(error)));
      assert.deepEqual(unexpected, [], "console errors");
    } catch (error) {
      for (const logged of errors) t.diagnostic(logged);
      await page.screenshot({ path: `test-results/${name.replace(/\W+/g, "-")}.png`, fullPage: true });
      throw error;
    }
  });
}

/** Waits until the element holds this text, and says what it held if it never does. */
export async function shows(locator: Locator, text: string | RegExp) {
  try {
    await locator.filter({ hasText: text }).first().waitFor();
  } catch {
    assert.fail(`Wanted ${String(text)} in ${JSON.stringify(await locator.allInnerTexts())}`);
  }
}
