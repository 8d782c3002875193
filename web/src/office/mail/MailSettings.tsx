import { mutate } from "../../api/mutate";
import { type OfficeMailSettingsQuery, OfficeUpdateMailSettings } from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { NumberField, SelectField } from "../../ui/fields";
import { optionalInt } from "../../ui/format";
import type { Closable } from "../../ui/useOpen";

type Settings = OfficeMailSettingsQuery["company"]["mailSettings"];

export function MailSettings({ settings, onClose }: Closable & { settings: Settings }) {
  const { values, bind } = useFields({
    onPosting: settings.onPosting,
    askDaysBefore: String(settings.askDaysBefore ?? ""),
    remindAfterDays: String(settings.remindAfterDays),
    linkDays: String(settings.linkDays),
  });
  const save = () =>
    mutate(OfficeUpdateMailSettings, {
      input: {
        onPosting: values.onPosting,
        askDaysBefore: optionalInt(values.askDaysBefore),
        clearAskDaysBefore: !values.askDaysBefore.trim(),
        remindAfterDays: optionalInt(values.remindAfterDays),
        linkDays: optionalInt(values.linkDays),
      },
    });
  return (
    <FormDialog title="Mail settings" submit="Save" done="Saved." onClose={onClose} onSubmit={save}>
      <SelectField
        label="Mail as they are posted"
        options={[
          ["NONE", "No invoices"],
          ["CYCLE", "Invoices for a billing cycle"],
          ["ALL", "All invoices and credit notes"],
        ]}
        {...bind("onPosting")}
      />
      <NumberField
        whole
        label="Ask for missing readings"
        unit="days before the bill date"
        hint="Leave it empty to ask only by hand."
        {...bind("askDaysBefore")}
      />
      <NumberField whole required label="Remind once, after" unit="days" {...bind("remindAfterDays")} />
      <NumberField whole required label="A customer's link works for" unit="days" {...bind("linkDays")} />
    </FormDialog>
  );
}
