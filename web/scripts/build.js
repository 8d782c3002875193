// Writes dist, which is committed so that building the program needs no Node.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { bundle } from "./bundle.js";

const { files } = await bundle();
rmSync("dist", { recursive: true, force: true });
for (const [name, contents] of files) {
  mkdirSync(dirname(`dist/${name}`), { recursive: true });
  writeFileSync(`dist/${name}`, contents);
}
