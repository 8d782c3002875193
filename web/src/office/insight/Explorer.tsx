import { useTitle } from "../../ui/layout";

/** GraphiQL is a page of its own, so that its weight and its looser style policy stay out of the app. */
export function Explorer() {
  useTitle("API explorer");
  return (
    <div class="explorer">
      <div class="row apart">
        <h1>API explorer</h1>
        <span class="muted">It acts as you, on the real data: a mutation here is a real change.</span>
      </div>
      <iframe title="GraphiQL" src="/graphiql/" />
    </div>
  );
}
