// The page that a customer's link opens. It needs no sign-in, and loads nothing of the clerk's app.
import { render } from "preact";
import { useEffect } from "preact/hooks";
import { date, setLocale } from "../ui/format";
import { InvoiceView } from "./InvoiceView";
import { Overview } from "./Overview";
import { ReadingsForm } from "./ReadingsForm";
import { type Account, linkTo, place, useAnswer } from "./api";
import "./customer.css";

function Page({ view: [view, id] }: { view: string[] }) {
  const { data: account, error, reload } = useAnswer<Account>("account");
  useEffect(() => {
    if (account) document.title = `Your account with ${account.company.name || "us"}`;
  }, [account]);
  if (error) {
    return (
      <main>
        <h1>This page cannot be shown</h1>
        <p role="alert">{error}</p>
      </main>
    );
  }
  if (!account) return <main aria-busy="true">Loading…</main>;

  const { company } = account;
  setLocale(company);
  const hasMore = account.invoices.length > 1 || account.meters.length > 0;
  return (
    <>
      <header>
        <strong>{company.name}</strong>
        <span class="muted">For {account.customerName}</span>
      </header>
      <main>
        {view && hasMore && <a href={linkTo()}>‹ Your account</a>}
        {view === "readings" ? (
          <ReadingsForm account={account} reload={reload} />
        ) : view === "invoices" && id ? (
          <InvoiceView key={id} id={id} />
        ) : (
          <Overview account={account} />
        )}
      </main>
      <footer class="muted">
        {(company.phone || company.email) && (
          <p>Questions? {[company.phone, company.email].filter(Boolean).join(" · ")}</p>
        )}
        <p>Anyone who has this link can see this page. It works until {date(account.expiresAt)}.</p>
      </footer>
    </>
  );
}

function draw() {
  const { token, view } = place();
  render(<Page key={token} view={view} />, document.getElementById("page")!);
  scrollTo(0, 0);
}
addEventListener("hashchange", draw);
draw();
