import { mutate } from "../../api/mutate";
import {
  OfficeCompleteService,
  type OfficeMeterFragment,
  OfficeRemoveService,
  type OfficeServiceFragment,
  OfficeSetService,
} from "../../generated/api";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { type Closable, useOpen } from "../../ui/useOpen";
import { useFields } from "../../ui/Form";
import { DateTimeField, NumberField, TextField } from "../../ui/fields";
import { date, optional } from "../../ui/format";
import { Badge, Card, Menu } from "../../ui/layout";
import { count, unitOf } from "../../ui/nouns";
import { Ask } from "../parts";

type OnMeter = Closable & { meter: OfficeMeterFragment };

/** The maintenance that falls due by one meter's usage. */
export function Services({ meter }: { meter: OfficeMeterFragment }) {
  const open = useOpen();
  return (
    <Card
      title="Service"
      actions={
        can("COUNTER") &&
        !meter.retiredAt && (
          <button class="button" aria-label="Add a service interval" onClick={open(SetService, { meter })}>
            Add
          </button>
        )
      }
    >
      {meter.serviceIntervals.length === 0 && <p class="muted">Nothing falls due by this meter.</p>}
      {meter.serviceIntervals.map((service) => (
        <div key={service.id} class="beside">
          <div>
            <strong>{service.name}</strong>{" "}
            {service.due ? (
              <Badge tone="bad">Due</Badge>
            ) : (
              <span class="muted">in {count(service.remaining, meter)}</span>
            )}
            <small>
              Every {count(service.every, meter)}, next at {count(service.dueAtLtd, meter)} LTD.{" "}
              {service.lastDoneAt && `Last done ${date(service.lastDoneAt)}.`}
            </small>
          </div>
          {can("COUNTER") && (
            <Menu
              label="Act"
              about={service.name}
              items={[
                ["Mark as done", open(CompleteService, { meter, service })],
                ["Change", open(SetService, { meter, service })],
                [
                  "Remove",
                  open(Ask, {
                    verb: "Remove",
                    what: service.name,
                    text: "It will no longer fall due.",
                    act: () => mutate(OfficeRemoveService, { id: service.id }),
                  }),
                ],
              ]}
            />
          )}
        </div>
      ))}
    </Card>
  );
}

function SetService({ meter, service, onClose }: OnMeter & { service?: OfficeServiceFragment }) {
  const { values, bind } = useFields({ name: service?.name ?? "", every: service?.every ?? "", dueAtLtd: "" });
  const input = { ...values, meterId: meter.id, dueAtLtd: optional(values.dueAtLtd) };
  const unit = unitOf[meter.kind];
  return (
    <FormDialog
      title="Service interval"
      submit="Save"
      done="Saved."
      onClose={onClose}
      onSubmit={() => mutate(OfficeSetService, { input })}
    >
      <div class="fields">
        <TextField wide label="Service" required placeholder="Oil change" disabled={!!service} {...bind("name")} />
        <NumberField label="Every" required unit={unit} {...bind("every")} />
        <NumberField
          label="Next due at LTD"
          unit={unit}
          placeholder="One interval on"
          hint={`LTD is ${count(meter.ltd, meter)} now.`}
          {...bind("dueAtLtd")}
        />
      </div>
    </FormDialog>
  );
}

function CompleteService({ meter, service, onClose }: OnMeter & { service: OfficeServiceFragment }) {
  const { values, bind } = useFields({ ltd: meter.ltd, doneAt: "" });
  const input = { serviceIntervalId: service.id, ltd: optional(values.ltd), doneAt: optional(values.doneAt) };
  return (
    <FormDialog
      title={service.name}
      submit="Mark as done"
      done="Service recorded."
      onClose={onClose}
      onSubmit={() => mutate(OfficeCompleteService, { input })}
    >
      <div class="fields">
        <NumberField label="Done at LTD" unit={unitOf[meter.kind]} {...bind("ltd")} />
        <DateTimeField label="When" hint="Leave it empty for now." {...bind("doneAt")} />
      </div>
    </FormDialog>
  );
}
