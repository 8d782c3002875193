// Builds the program and runs tests/*.test.ts, or those whose names hold an argument: npm test -- return
import { build } from "esbuild";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";

const wanted = process.argv.slice(2);
const tests = readdirSync("tests").filter(
  (name) => name.endsWith(".test.ts") && (wanted.length === 0 || wanted.some((word) => name.includes(word))),
);
if (tests.length === 0) throw new Error(`No test file's name holds ${wanted.join(" or ")}.`);

rmSync("test-results", { recursive: true, force: true });
await build({
  entryPoints: tests.map((name) => `tests/${name}`),
  outdir: "test-results/js",
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  sourcemap: "inline",
});

const env = { ...process.env };
if (!env.METERBOOK_BIN) {
  env.METERBOOK_BIN = resolve("test-results/meterbook");
  execFileSync("go", ["build", "-o", env.METERBOOK_BIN, "."], { cwd: "..", stdio: "inherit" });
}
const built = tests.map((name) => `test-results/js/${name.replace(/\.ts$/, ".js")}`);
const options = ["--enable-source-maps", "--test", "--test-concurrency=2", "--test-reporter=spec"];
process.exitCode = spawnSync(process.execPath, [...options, ...built], { env, stdio: "inherit" }).status ?? 1;
