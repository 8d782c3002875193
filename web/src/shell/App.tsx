import { useEffect, useState } from "preact/hooks";
import { type Refusal, asRefusal, events, request, send } from "../api/client";
import { Session } from "../generated/api";
import { setLocale } from "../ui/format";
import { Failure } from "../ui/states";
import { Toasts } from "../ui/toast";
import { Shell } from "./Shell";
import { FirstUser, SignIn } from "./SignIn";
import { type Route, followLink } from "./router";
import { session } from "./session";

type Stage = "starting" | "first-user" | "signed-out" | "signed-in" | "expired";

/** Decides between signing in and the app itself. */
export function App({ routes }: { routes: Route[] }) {
  const [stage, setStage] = useState<Stage>("starting");
  const [failure, setFailure] = useState<Refusal>();
  const [, setLoaded] = useState("");

  async function loadSession() {
    const loaded = await request(Session, {});
    Object.assign(session, loaded);
    setLocale(loaded.company);
    setLoaded(JSON.stringify(loaded));
  }

  async function start() {
    const status = await send<{ signedIn: boolean; needsSetUp: boolean; demo: boolean }>("/auth/status");
    session.demo = status.demo;
    if (status.signedIn) await loadSession();
    setStage(status.signedIn ? "signed-in" : status.needsSetUp && !status.demo ? "first-user" : "signed-out");
    setFailure(undefined);
  }
  const tryToStart = () => void start().catch((error) => setFailure(asRefusal(error)));

  useEffect(() => {
    tryToStart();
    document.addEventListener("click", followLink);
    // If this fails, the settings in hand serve until the next write.
    events.addEventListener("written", () => void loadSession().catch(asRefusal));
    events.addEventListener("signed-out", () => setStage((was) => (was === "signed-in" ? "expired" : was)));
  }, []);

  async function resume() {
    await start();
    events.dispatchEvent(new Event("written"));
  }

  if (failure) {
    return (
      <main class="gate">
        <Failure error={failure} retry={tryToStart} />
      </main>
    );
  }
  if (stage === "starting") return null;
  if (stage === "first-user") return <FirstUser onDone={start} />;
  if (stage === "signed-out") return <SignIn onDone={start} />;
  // The screen stays beneath an expired sign-in, so that nothing typed is lost.
  return (
    <>
      <Shell routes={routes} />
      {stage === "expired" && <SignIn expired onDone={resume} />}
      <Toasts />
    </>
  );
}
