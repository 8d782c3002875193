import { build } from "esbuild";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { relative } from "node:path";

const common = { bundle: true, minify: true, format: "esm", target: "es2022", write: false, legalComments: "none" };

/** Builds the app in memory. Gives each file's contents by its path under dist, and the paths that load at once. */
export async function bundle() {
  const builds = [
    build({
      ...common,
      metafile: true,
      entryPoints: { app: "src/main.tsx" },
      outdir: "dist/assets",
      loader: { ".woff2": "file" },
      assetNames: "[name]",
      splitting: true,
      // The hash keeps a tab that was open through an upgrade from mixing two versions.
      chunkNames: "[name]-[hash]",
    }),
    build({
      ...common,
      metafile: true,
      entryPoints: { explorer: "src/explorer/main.ts" },
      outdir: "dist/graphiql",
      define: { examples: JSON.stringify(filesIn("../examples", ".graphql").map(([, text]) => text)) },
    }),
    build({ ...common, metafile: true, entryPoints: { customer: "src/customer/main.tsx" }, outdir: "dist/customer" }),
  ];
  const files = new Map([
    ["index.html", readFileSync("src/index.html")],
    ["assets/icon.svg", readFileSync("src/icon.svg")],
    ["customer/index.html", readFileSync("src/customer/index.html")],
    ["graphiql/index.html", readFileSync("src/explorer/index.html")],
    ...["moving-in", "open-invoices"]
      .flatMap((folder) => filesIn(`../examples/${folder}`, ".csv"))
      .map(([name, text]) => [`templates/${name}`, text]),
  ]);
  const results = await Promise.all(builds);
  for (const file of results.flatMap((result) => result.outputFiles)) {
    const name = relative("dist", file.path).replaceAll("\\", "/");
    // app.css holds every chunk's styles too.
    const repeated = name.startsWith("assets/") && name.endsWith(".css") && name !== "assets/app.css";
    if (!repeated) files.set(name, file.contents);
  }
  files.set("assets/licenses.txt", licenses(results.flatMap((result) => Object.keys(result.metafile.inputs))));
  const { outputs } = results[0].metafile;
  const loaded = ["dist/assets/app.js", "dist/assets/app.css"].flatMap((path) => withImports(outputs, path));
  const atOnce = new Set(["index.html", "assets/icon.svg", ...loaded.map((path) => path.replace("dist/", ""))]);
  return { files, atOnce };
}

/** An output, and all that a browser fetches with it: static imports and fonts. */
function withImports(outputs, path) {
  const imports = outputs[path].imports.filter(({ kind }) => kind !== "dynamic-import");
  return [path, ...imports.flatMap((imported) => withImports(outputs, imported.path))];
}

function filesIn(folder, extension) {
  const names = readdirSync(folder).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]);
}

/** The licence of every package that went into the bundle. */
function licenses(inputs) {
  const folders = inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean);
  const texts = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = ["LICENSE", "LICENSE.md", "LICENSE.txt", "license"].map((f) => `${folder}/${f}`).find(existsSync);
    return `${name} ${version} (${license})\n\n${file ? readFileSync(file, "utf8").trim() : ""}\n`;
  });
  return texts.join("\n\n");
}
