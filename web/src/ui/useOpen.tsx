import { type ComponentChildren, type ComponentType, createContext } from "preact";
import { useContext, useState } from "preact/hooks";

export interface Closable {
  onClose: () => void;
}

const Show = createContext<(dialog: ComponentChildren) => void>(() => {});

/** A screen's one place for a dialog, clear of the tables and cards that open them. */
export function DialogHost({ children }: { children: ComponentChildren }) {
  const [dialog, setDialog] = useState<ComponentChildren>(null);
  return (
    <Show.Provider value={setDialog}>
      {children}
      {dialog}
    </Show.Provider>
  );
}

/** Gives open(Dialog, props), which makes a click handler. */
export function useOpen() {
  const show = useContext(Show);
  return <Props extends Closable>(Dialog: ComponentType<Props>, props: NoInfer<Omit<Props, "onClose">>) =>
    () =>
      show(<Dialog {...({ ...props, onClose: () => show(null) } as Props)} />);
}
