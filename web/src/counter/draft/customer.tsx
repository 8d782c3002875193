import { useEffect, useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { CounterAddCustomer, CounterCustomer } from "../../generated/api";
import { useParam } from "../../shell/router";
import { FormDialog } from "../../ui/Dialog";
import { type Bound, useFields } from "../../ui/Form";
import type { Choice } from "../../ui/Picker";
import { TextArea, TextField } from "../../ui/fields";
import { CustomerPicker } from "../../ui/pickers";

/** A new contract's customer: found, named in the URL, or made on the spot. The dialog goes outside the form. */
export function useCustomer(bound: Bound<Choice | null>, { disabled = false } = {}) {
  const [newName, setNewName] = useState<string>();
  const [id, setId] = useParam("customer");
  const named = useQuery(CounterCustomer, id ? { id } : null).data?.customer;
  const choose = (customer: { id: string; name: string }) => bound.onChange({ id: customer.id, label: customer.name });
  useEffect(() => {
    if (!named) return;
    choose(named);
    // A reload must not undo a later choice.
    setId("");
  }, [named?.id]);
  return {
    picker: (
      <CustomerPicker
        label="Customer"
        required
        disabled={disabled}
        autoFocus={!id}
        create={{ label: "Add a new customer", act: setNewName }}
        {...bound}
      />
    ),
    dialog: newName !== undefined && (
      <NewCustomer name={newName} onMade={choose} onClose={() => setNewName(undefined)} />
    ),
  };
}

function NewCustomer({
  name,
  onMade,
  onClose,
}: {
  name: string;
  onMade: (customer: { id: string; name: string }) => void;
  onClose: () => void;
}) {
  const { values, bind } = useFields({ name, phone: "", email: "", address: "" });
  const save = async () => onMade((await mutate(CounterAddCustomer, { input: values })).customer!);
  return (
    <FormDialog title="New customer" submit="Add customer" onClose={onClose} onSubmit={save}>
      <div class="fields">
        <TextField wide label="Name" required {...bind("name")} />
        <TextField label="Phone" type="tel" {...bind("phone")} />
        <TextField label="Email" type="email" {...bind("email")} />
        <TextArea wide label="Billing address" {...bind("address")} />
      </div>
    </FormDialog>
  );
}
