// Checks every .graphql file under src against the schema, and writes src/generated/api.ts:
// the schema's inputs and enums, and a typed constant for each operation.
import { codegen } from "@graphql-codegen/core";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import {
  NoUnusedFragmentsRule,
  Source,
  buildASTSchema,
  concatAST,
  parse,
  print,
  separateOperations,
  specifiedRules,
  stripIgnoredCharacters,
  validate,
} from "graphql";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";

const read = (file) => parse(new Source(readFileSync(file, "utf8"), file));
const schema = read("../schema.graphqls");
const files = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".graphql"));
const document = concatAST(files.sort().map((file) => read(`src/${file}`)));

const rules = specifiedRules.filter((rule) => rule !== NoUnusedFragmentsRule);
const faults = validate(buildASTSchema(schema), document, rules);
if (faults.length > 0) {
  for (const fault of faults) console.error(`${fault.source?.name}:${fault.locations?.[0].line}: ${fault.message}`);
  process.exit(1);
}

const types = await codegen({
  filename: "api.ts",
  schema,
  documents: [{ document }],
  skipDocumentsValidation: true,
  plugins: [{ typescript: {} }, { operations: {} }],
  pluginMap: { typescript, operations },
  config: {
    scalars: { Decimal: "string", DateTime: "string", Date: "string", Upload: "File" },
    strictScalars: true,
    enumsAsTypes: true,
    onlyOperationTypes: true,
    skipTypename: true,
    namingConvention: "keep",
    avoidOptionals: { field: true },
  },
});

const constants = Object.entries(separateOperations(document)).map(([name, own]) => {
  const { operation } = own.definitions.find((definition) => definition.kind === "OperationDefinition");
  const type = name + operation[0].toUpperCase() + operation.slice(1);
  const text = JSON.stringify(stripIgnoredCharacters(print(own)));
  return `export const ${name} = ${text} as Operation<${type}, ${type}Variables>;`;
});

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/api.ts",
  ['import type { Operation } from "../api/client";', types, ...constants, ""].join("\n"),
);
