// Fails if dist is not what the sources build, or if what loads before the return screen works has outgrown its budget.
import { Buffer } from "node:buffer";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import "./types.js";
import { bundle } from "./bundle.js";

const budget = 150_000;

const { files, atOnce } = await bundle();
const committed = readdirSync("dist", { recursive: true }).filter((name) => statSync(`dist/${name}`).isFile());
const same = (name) => files.has(name) && readFileSync(`dist/${name}`).equals(Buffer.from(files.get(name)));
if (committed.length !== files.size || !committed.every(same)) {
  console.error("web/dist is out of date. Run npm run build in web, and commit it.");
  process.exitCode = 1;
}

let size = 0;
for (const name of atOnce) size += gzipSync(files.get(name)).length;
console.log(`The return screen works after ${size} bytes gzipped, fonts included. Its budget is ${budget}.`);
if (size >= budget) process.exitCode = 1;
