import { useEffect, useState } from "preact/hooks";

let show: (message: string) => void = () => {};

/** Says for a moment that something was done. */
export const toast = (message: string) => show(message);

export function Toasts() {
  const [shown, setShown] = useState<{ message: string }>();
  show = (message) => setShown({ message });
  useEffect(() => {
    const timer = setTimeout(() => setShown(undefined), 4000);
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div class="toasts" role="status">
      {shown && <div>{shown.message}</div>}
    </div>
  );
}
