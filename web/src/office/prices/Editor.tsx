import type { ComponentChildren } from "preact";
import { navigate } from "../../shell/router";
import { Form } from "../../ui/Form";
import type { Binder } from "../../ui/Rows";
import { SelectField, TextField } from "../../ui/fields";
import { Page } from "../../ui/layout";
import { taxOptions } from "../../ui/nouns";
import { toast } from "../../ui/toast";
import { useOpen } from "../../ui/useOpen";
import { Ask } from "../parts";

interface EditorProps {
  noun: string;
  list: { href: string; label: string };
  /** Nothing for a new one. */
  record?: { id: string; name: string };
  /** What a change does not reach. */
  reach: string;
  /** What to say before deleting, if it can be deleted while in use. */
  removal?: string;
  save: () => Promise<unknown>;
  remove: (id: string) => Promise<unknown>;
  aside?: ComponentChildren;
  children: ComponentChildren;
}

/** The page on which a class, a plan, a model or an item is made or changed. */
export function Editor({ noun, list, record, reach, removal, save, remove, aside, children }: EditorProps) {
  const open = useOpen();
  async function submit() {
    await save();
    navigate(list.href);
    toast("Saved.");
  }
  const form = (
    <Form submit="Save" onSubmit={submit} onCancel={() => navigate(list.href)}>
      {children}
    </Form>
  );
  return (
    <Page
      narrow={!aside}
      title={record?.name ?? `New ${noun}`}
      subtitle={record && reach}
      back={list}
      actions={
        record && (
          <button
            class="button"
            onClick={open(Ask, {
              verb: "Delete",
              what: record.name,
              text: removal ?? `A ${noun} that is in use cannot be deleted.`,
              leave: list.href,
              act: () => remove(record.id),
            })}
          >
            Delete
          </button>
        )
      }
    >
      {aside ? (
        <div class="with-try-out">
          {form}
          {aside}
        </div>
      ) : (
        form
      )}
    </Page>
  );
}

/** Stands for null, which follows the contract; an empty code means no tax. Codes are trimmed, so none is a space. */
const asContract = " ";

export const bookingOf = (terms?: { taxCode: string | null; salesAccount: string }) => ({
  taxCode: terms?.taxCode ?? asContract,
  salesAccount: terms?.salesAccount ?? "",
});

type Booking = ReturnType<typeof bookingOf>;

export const bookingInput = ({ taxCode, salesAccount }: Booking) => ({
  taxCode: taxCode === asContract ? null : taxCode,
  salesAccount,
});

export const BookingFields = ({ bind }: { bind: Binder<Booking> }) => (
  <>
    <SelectField
      label="Tax code"
      options={[[asContract, "The contract's"], ["", "No tax"], ...taxOptions()]}
      {...bind("taxCode")}
    />
    <TextField label="Sales account" {...bind("salesAccount")} />
  </>
);
