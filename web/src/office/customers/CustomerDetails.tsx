import type { OfficeCustomerFragment } from "../../generated/api";
import { isZero, moneySigned, plural, quantity } from "../../ui/format";
import { Card, Facts } from "../../ui/layout";
import { Notice } from "../../ui/states";

const percent = (value: string) => !isZero(value) && `${quantity(value)}%`;

export function CustomerDetails({ customer }: { customer: OfficeCustomerFragment }) {
  const { paymentTermsDays, exemptionCertificate, creditLimit, notes } = customer;
  const exempt = exemptionCertificate ? `Exempt, certificate ${exemptionCertificate}` : "Exempt";
  return (
    <Card title="Details">
      <Facts
        items={[
          ["Contact", customer.contact],
          ["Phone", customer.phone],
          ["Email", customer.email],
          ["Address", customer.address],
          ["Terms", paymentTermsDays === null ? "The company's" : plural(paymentTermsDays, "day")],
          ["Tax", customer.taxExempt ? exempt : (customer.taxCode ?? "The company's")],
          ["Waiver", percent(customer.damageWaiverPercent)],
          ["Discount", percent(customer.discountPercent)],
          ["Credit limit", creditLimit && moneySigned(creditLimit)],
          ["Notes", notes],
        ]}
      />
    </Card>
  );
}

/** What a clerk should know before renting to the customer. */
export function CustomerAlerts({ customer: { creditHold, pastDue } }: { customer: OfficeCustomerFragment }) {
  return (
    <>
      {creditHold && <Notice tone="warn">On hold ({creditHold}). A check-out needs the billing role.</Notice>}
      {!isZero(pastDue) && <Notice tone="warn">{moneySigned(pastDue)} is past due.</Notice>}
    </>
  );
}
