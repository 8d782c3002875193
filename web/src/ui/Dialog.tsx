import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Form, type FormProps } from "./Form";
import { Icon } from "./Icon";
import { toast } from "./toast";

interface DialogProps {
  title: string;
  /** Without it the dialog cannot be dismissed. */
  onClose?: () => void;
  wide?: boolean;
  children?: ComponentChildren;
}

/** A modal dialog, open for as long as it is drawn. Draw it outside any Form. */
export function Dialog({ title, onClose, wide, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    element.querySelector<HTMLElement>(":is(input, select, textarea):enabled")?.focus();
    return () => element.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      class={wide ? "wide" : undefined}
      aria-labelledby={id}
      onCancel={(event) => {
        if (event.target !== dialog.current) return;
        event.preventDefault();
        onClose?.();
      }}
    >
      <div class="dialog-head">
        <h2 id={id}>{title}</h2>
        {onClose && (
          <button type="button" class="button quiet" aria-label="Close" onClick={onClose}>
            <Icon name="close" />
          </button>
        )}
      </div>
      <div class="dialog-body stack">{children}</div>
    </dialog>
  );
}

export interface FormDialogProps extends DialogProps, Omit<FormProps, "onCancel"> {
  onClose: () => void;
  /** What to say once it has worked. */
  done?: string;
}

/** A form in a dialog that closes once it has worked. With only text inside, it asks "are you sure?". */
export function FormDialog({ title, wide, done, onClose, onSubmit, ...form }: FormDialogProps) {
  async function submit(confirm: boolean) {
    await onSubmit(confirm);
    onClose();
    if (done) toast(done);
  }
  return (
    <Dialog title={title} wide={wide} onClose={onClose}>
      <Form {...form} onSubmit={submit} onCancel={onClose} />
    </Dialog>
  );
}
