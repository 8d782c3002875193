// GraphiQL is written for React, so this page alone has it, and no JSX.
import { GraphiQL, type GraphiQLProps } from "graphiql";
import { type ExecutionResult, OperationTypeNode, getOperationAST } from "graphql";
import { createElement } from "react";
import { createRoot } from "react-dom/client";
import "./explorer.css";

/** The texts of examples/*.graphql, which the build puts here. */
declare const examples: string[];

/** The sign-in cookie goes with each request. A subscription yields an answer for each of its events. */
const fetcher: GraphiQLProps["fetcher"] = async (body, options) => {
  const operation = options?.documentAST && getOperationAST(options.documentAST, body.operationName)?.operation;
  const streamed = operation === OperationTypeNode.SUBSCRIPTION;
  const response = await fetch("/graphql", {
    method: "POST",
    headers: {
      ...(options?.headers as object),
      "Content-Type": "application/json",
      Accept: streamed ? "text/event-stream" : "application/json",
    },
    body: JSON.stringify(body),
  });
  return response.headers.get("Content-Type")?.startsWith("text/event-stream")
    ? events(response)
    : (response.json() as Promise<ExecutionResult>);
};

function events(response: Response): AsyncIterableIterator<ExecutionResult> {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  async function* read() {
    let rest = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop()!;
      for (const line of lines)
        if (line.startsWith("data: {")) yield JSON.parse(line.slice("data: ".length)) as ExecutionResult;
    }
  }
  // Stopping must not wait for the next event, as a generator's own return would.
  return Object.assign(read(), {
    return: () => reader.cancel().then(() => ({ done: true as const, value: undefined })),
  });
}

// The examples' lines need more than half of the width.
sessionStorage["graphiql:editorFlex"] ??= "1.6";

// Queries may name customers, so they are kept only until sign-out, and not for the machine's next user.
createRoot(document.getElementById("explorer")!).render(
  createElement(GraphiQL, {
    fetcher,
    storage: sessionStorage,
    forcedTheme: "light",
    defaultTabs: examples.map((query) => ({ query })),
  }),
);
