import { mutate } from "../../api/mutate";
import { OfficeAddCustomer, OfficeChangeCustomer, type OfficeCustomerFragment } from "../../generated/api";
import { navigate } from "../../shell/router";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, NumberField, SelectField, TextArea, TextField } from "../../ui/fields";
import { optional, optionalInt } from "../../ui/format";
import { taxOptions } from "../../ui/nouns";
import type { Closable } from "../../ui/useOpen";

export function CustomerForm({ customer, onClose }: Closable & { customer?: OfficeCustomerFragment }) {
  const { name = "", number = "", address = "", email = "", phone = "", taxExempt = false } = customer ?? {};
  const { values, bind } = useFields({
    name,
    number,
    address,
    email,
    phone,
    taxExempt,
    taxCode: customer?.taxCode ?? "",
    paymentTermsDays: String(customer?.paymentTermsDays ?? ""),
  });
  async function save() {
    const input = {
      ...values,
      number: optional(values.number),
      paymentTermsDays: optionalInt(values.paymentTermsDays),
    };
    if (customer)
      return mutate(OfficeChangeCustomer, {
        input: { ...input, customerId: customer.id, clearPaymentTerms: !values.paymentTermsDays },
      });
    const made = await mutate(OfficeAddCustomer, { input: { ...input, taxCode: optional(values.taxCode) } });
    navigate(`/customers/${made.customer!.id}`);
  }
  return (
    <FormDialog
      title={customer ? "Edit the customer" : "New customer"}
      submit="Save"
      done="Saved."
      onClose={onClose}
      onSubmit={save}
    >
      <div class="fields">
        <TextField label="Name" required {...bind("name")} />
        <TextField label="Account number" required={!!customer} placeholder="The next one" {...bind("number")} />
        <TextField label="Phone" type="tel" {...bind("phone")} />
        <TextField label="Email" {...bind("email")} />
        <TextArea wide label="Billing address" {...bind("address")} />
        <NumberField
          label="Payment terms"
          whole
          unit="days"
          placeholder="The company's"
          {...bind("paymentTermsDays")}
        />
        <SelectField
          label="Tax code"
          disabled={values.taxExempt}
          options={[["", "The company's"], ...taxOptions()]}
          {...bind("taxCode")}
        />
        <Checkbox wide label="Exempt from tax" {...bind("taxExempt")} />
      </div>
    </FormDialog>
  );
}
