import type { ComponentType } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Failure, Loading } from "../ui/states";

type Screen = ComponentType<{ id: string }>;

const notLoaded = new Error("This page could not be loaded. The connection may be down, or Meterbook was upgraded.");

/** Gives a function that names a screen of a module. The module is fetched when the first of its screens opens. */
export function onDemand<Name extends string>(load: () => Promise<Record<Name, Screen>>) {
  let screens: Record<Name, Screen> | undefined;
  return (name: Name): Screen =>
    function OnDemand({ id }) {
      const [outcome, setOutcome] = useState<"loaded" | "failed">();
      useEffect(() => {
        if (screens) return setOutcome("loaded");
        load().then(
          (loaded) => {
            screens = loaded;
            setOutcome("loaded");
          },
          () => setOutcome("failed"),
        );
      }, []);
      // A browser does not ask twice for a module that failed, so only a reload can help.
      if (outcome === "failed") return <Failure error={notLoaded} retry={() => location.reload()} />;
      const Loaded: Screen | undefined = screens?.[name];
      return Loaded ? <Loaded id={id} /> : <Loading />;
    };
}
