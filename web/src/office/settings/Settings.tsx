import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type MeterBillingMode,
  OfficeSaveSettings,
  OfficeSettings,
  type OfficeSettingsQuery,
} from "../../generated/api";
import { Form, useFields } from "../../ui/Form";
import { Rows } from "../../ui/Rows";
import { Checkbox, NumberField, SelectField, TextArea, TextField } from "../../ui/fields";
import { optional, optionalInt } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { localeOptions } from "../../ui/locale";
import { modeMeanings } from "../../ui/nouns";
import { Loaded } from "../../ui/states";
import { toast } from "../../ui/toast";
import { dateOrders, decimalMarks, inWords, templateHint } from "../parts";

export function Settings() {
  const query = useQuery(OfficeSettings, {});
  return (
    <Page narrow title="Settings" subtitle="Open contracts keep their terms, and posted invoices never change.">
      <Loaded query={query}>{(data) => <SettingsForm {...data} />}</Loaded>
    </Page>
  );
}

function SettingsForm({
  company: { readingWindow: window, templateFields, ...company },
  invoices,
}: OfficeSettingsQuery) {
  const { values, bind } = useFields({
    ...company,
    latest: window.latest,
    daysBefore: String(window.daysBefore),
    daysAfter: String(window.daysAfter),
    graceMinutes: String(company.graceMinutes),
    counterDiscountPercent: company.counterDiscountPercent ?? "",
    daysPerWeek: String(company.daysPerWeek),
    paymentTermsDays: String(company.paymentTermsDays),
    nextInvoiceNumber: String(company.nextInvoiceNumber),
    defaultTaxCode: company.defaultTaxCode ?? "",
    dateOrder: company.dateOrder ?? ("" as const),
    decimalMark: company.decimalMark ?? ("" as const),
  });
  const numbered = invoices.nodes.length > 0;
  const codes = values.taxCodes.map(({ code }) => code).filter(Boolean);
  async function save() {
    const { latest, daysBefore, daysAfter, dateOrder, decimalMark, ...rest } = values;
    const input = {
      ...rest,
      readingWindow: { latest, daysBefore: optionalInt(daysBefore), daysAfter: optionalInt(daysAfter) },
      graceMinutes: Number(rest.graceMinutes),
      counterDiscountPercent: optional(rest.counterDiscountPercent),
      clearCounterDiscount: !rest.counterDiscountPercent,
      daysPerWeek: Number(rest.daysPerWeek),
      paymentTermsDays: Number(rest.paymentTermsDays),
      nextInvoiceNumber: numbered ? undefined : Number(rest.nextInvoiceNumber),
      defaultTaxCode: codes.includes(rest.defaultTaxCode) ? rest.defaultTaxCode : "",
      dateOrder: dateOrder || undefined,
      clearDateOrder: !dateOrder,
      decimalMark: decimalMark || undefined,
      clearDecimalMark: !decimalMark,
    };
    await mutate(OfficeSaveSettings, { input });
    toast("Settings saved.");
  }
  return (
    <div class="save-bar">
      <Form submit="Save settings" onSubmit={save}>
        <Card title="Company">
          <div class="fields">
            <TextField label="Name" required {...bind("name")} />
            <TextField label="Phone" type="tel" {...bind("phone")} />
            <TextField label="Email" {...bind("email")} />
            <TextArea wide label="Address" {...bind("address")} />
            <TextField label="Tax number" {...bind("taxNumber")} />
            <TextField
              label="Currency"
              required
              hint="Fixed once there are prices."
              suggestions={Intl.supportedValuesOf("currency")}
              {...bind("currency")}
            />
            <TextField
              label="Time zone"
              required
              suggestions={Intl.supportedValuesOf("timeZone")}
              {...bind("timeZone")}
            />
            <SelectField
              wide
              label="Dates and spelling"
              hint="On screen, and on paper from now on."
              options={[["", "Not chosen: 20 Dec 2026 21:06"], ...localeOptions]}
              {...bind("locale")}
            />
          </div>
        </Card>
        <Card title="Tax codes">
          <Rows noun="tax code" blank={{ code: "", name: "", percent: "", components: [] }} {...bind("taxCodes")}>
            {({ bind }) => (
              <>
                <div class="tier">
                  <TextField label="Code" required {...bind("code")} />
                  <TextField label="Tax" placeholder="Sales tax" {...bind("name")} />
                  <NumberField label="Rate" unit="%" required {...bind("percent")} />
                </div>
                <Rows noun="component" blank={{ name: "", percent: "" }} {...bind("components")}>
                  {({ bind }) => (
                    <div class="fields small">
                      <TextField label="Component" placeholder="County" required {...bind("name")} />
                      <NumberField label="Its part of the rate" unit="%" required {...bind("percent")} />
                    </div>
                  )}
                </Rows>
              </>
            )}
          </Rows>
          <div class="fields">
            <SelectField
              label="Default tax code"
              options={[["", "No tax"], ...codes.map((code) => [code, code] as const)]}
              {...bind("defaultTaxCode")}
            />
          </div>
        </Card>
        <Card title="Terms of new contracts">
          <div class="fields">
            <SelectField
              wide
              label="Meter billing mode"
              hint={modeMeanings[values.meterBillingMode]}
              options={inWords<MeterBillingMode>(["STANDARD", "ENHANCED"])}
              {...bind("meterBillingMode")}
            />
            <Checkbox
              wide
              label="Refund at return"
              hint="A standard return credits overage that earlier invoices billed too much."
              {...bind("refundAtReturn")}
            />
            <NumberField label="Grace" whole required unit="min" {...bind("graceMinutes")} />
            <SelectField
              label="Days charged"
              options={[
                ["7", "Every day"],
                ["6", "Not Sundays"],
                ["5", "Not weekends"],
              ]}
              {...bind("daysPerWeek")}
            />
            <NumberField label="Payment terms" whole required unit="days" {...bind("paymentTermsDays")} />
            <NumberField
              label="Most that the counter may take off"
              unit="%"
              hint="By a discount or other rates. Empty for no limit."
              {...bind("counterDiscountPercent")}
            />
          </div>
          <h3>The reading that closes a period</h3>
          <div class="fields">
            <NumberField
              label="At most, before its end"
              whole
              required
              unit="days"
              disabled={values.latest}
              {...bind("daysBefore")}
            />
            <NumberField
              label="At most, after its end"
              whole
              required
              unit="days"
              disabled={values.latest}
              {...bind("daysAfter")}
            />
            <Checkbox wide label="Take the latest unbilled reading instead, however old" {...bind("latest")} />
          </div>
        </Card>
        <Card title="Invoices">
          <div class="fields small">
            <TextField label="Invoice prefix" {...bind("invoicePrefix")} />
            <TextField label="Credit note prefix" {...bind("creditNotePrefix")} />
            <NumberField
              label="Next number"
              whole
              required
              disabled={numbered}
              hint="Fixed once one is posted."
              {...bind("nextInvoiceNumber")}
            />
            <SelectField label="Paper" options={inWords(["LETTER", "A4"] as const)} {...bind("paperSize")} />
            <TextField
              wide
              label="Description of a meter charge"
              hint={templateHint({ templateFields })}
              {...bind("descriptionTemplate")}
            />
            <TextArea wide label="Footer" hint="Such as bank details." {...bind("invoiceFooter")} />
          </div>
        </Card>
        <Card title="Rental agreements">
          <TextArea
            rows={8}
            label="Terms of hire"
            hint="Printed at the end. Each agreement keeps the wording that it was issued with."
            {...bind("agreementTerms")}
          />
        </Card>
        <Card title="When an imported file is ambiguous">
          <div class="fields">
            <SelectField label="Dates" options={[["", "Ask"], ...dateOrders]} {...bind("dateOrder")} />
            <SelectField label="Decimals follow" options={[["", "Ask"], ...decimalMarks]} {...bind("decimalMark")} />
          </div>
        </Card>
      </Form>
    </div>
  );
}
