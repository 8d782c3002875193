import { mutate } from "../../api/mutate";
import { OfficeAddCustomer, OfficeChangeCustomer, type OfficeCustomerFragment } from "../../generated/api";
import { navigate } from "../../shell/router";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, NumberField, SelectField, TextArea, TextField } from "../../ui/fields";
import { isZero, optional, optionalInt } from "../../ui/format";
import { taxOptions } from "../../ui/nouns";
import type { Closable } from "../../ui/useOpen";

const blankIfZero = (percent = "") => (isZero(percent) ? "" : percent);

const fieldsOf = (customer?: OfficeCustomerFragment) => ({
  name: customer?.name ?? "",
  number: customer?.number ?? "",
  contact: customer?.contact ?? "",
  phone: customer?.phone ?? "",
  email: customer?.email ?? "",
  address: customer?.address ?? "",
  notes: customer?.notes ?? "",
  paymentTermsDays: String(customer?.paymentTermsDays ?? ""),
  damageWaiverPercent: blankIfZero(customer?.damageWaiverPercent),
  taxCode: customer?.taxCode ?? "",
  taxExempt: customer?.taxExempt ?? false,
  exemptionCertificate: customer?.exemptionCertificate ?? "",
  discountPercent: blankIfZero(customer?.discountPercent),
  creditLimit: customer?.creditLimit ?? "",
  creditHold: customer?.creditHold ?? "",
});

export function CustomerForm({ customer, onClose }: Closable & { customer?: OfficeCustomerFragment }) {
  const { values, bind } = useFields(() => fieldsOf(customer));
  const givesCredit = can("BILLING");
  async function save() {
    const { discountPercent, creditLimit, creditHold, ...rest } = values;
    const input = {
      ...rest,
      number: optional(rest.number),
      paymentTermsDays: optionalInt(rest.paymentTermsDays),
      damageWaiverPercent: rest.damageWaiverPercent || "0",
      ...(givesCredit && { discountPercent: discountPercent || "0", creditLimit: optional(creditLimit), creditHold }),
    };
    if (customer) {
      const cleared = { clearPaymentTerms: !rest.paymentTermsDays, clearCreditLimit: givesCredit && !creditLimit };
      return mutate(OfficeChangeCustomer, { input: { ...input, ...cleared, customerId: customer.id } });
    }
    const made = await mutate(OfficeAddCustomer, { input: { ...input, taxCode: optional(values.taxCode) } });
    navigate(`/customers/${made.customer!.id}`);
  }
  return (
    <FormDialog
      wide
      title={customer ? "Edit the customer" : "New customer"}
      submit="Save"
      done="Saved."
      onClose={onClose}
      onSubmit={save}
    >
      <div class="fields">
        <TextField label="Name" required {...bind("name")} />
        <TextField label="Account number" required={!!customer} placeholder="The next one" {...bind("number")} />
        <TextField label="Contact" {...bind("contact")} />
        <TextField label="Phone" type="tel" {...bind("phone")} />
        <TextField label="Email" {...bind("email")} />
        <TextArea wide rows={2} label="Billing address" {...bind("address")} />
        <TextArea wide rows={2} label="Notes" hint="Shown at check-out, and never printed." {...bind("notes")} />
      </div>
      <h3>Terms</h3>
      <div class="fields">
        <NumberField
          label="Payment terms"
          whole
          unit="days"
          placeholder="The company's"
          {...bind("paymentTermsDays")}
        />
        <NumberField label="Usual damage waiver" unit="%" placeholder="Declined" {...bind("damageWaiverPercent")} />
        {values.taxExempt ? (
          <TextField label="Exemption certificate" hint="Printed on invoices." {...bind("exemptionCertificate")} />
        ) : (
          <SelectField label="Tax code" options={[["", "The company's"], ...taxOptions()]} {...bind("taxCode")} />
        )}
        <Checkbox wide label="Exempt from tax" {...bind("taxExempt")} />
      </div>
      {givesCredit && (
        <>
          <h3>Discount and credit</h3>
          <div class="fields">
            <NumberField label="Standing discount" unit="%" placeholder="None" {...bind("discountPercent")} />
            <NumberField label="Credit limit" placeholder="No limit" {...bind("creditLimit")} />
            <TextField label="On hold because" placeholder="Not on hold" {...bind("creditHold")} />
          </div>
        </>
      )}
    </FormDialog>
  );
}
