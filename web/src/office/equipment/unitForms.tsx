import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  type EquipmentStatus,
  OfficeAddMeter,
  OfficeAddUnit,
  OfficeChangeMeter,
  OfficeChangeUnit,
  OfficeChoices,
  type OfficeChoicesQuery,
  type OfficeMeterFragment,
  type OfficeUnitFragment,
} from "../../generated/api";
import { navigate } from "../../shell/router";
import { FormDialog } from "../../ui/Dialog";
import { Form, useFields } from "../../ui/Form";
import { type Binder, Rows } from "../../ui/Rows";
import { DateField, NumberField, SelectField, TextField } from "../../ui/fields";
import { instantOf, optional, today, wallClock } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { unitOf } from "../../ui/nouns";
import { toast } from "../../ui/toast";
import type { Closable } from "../../ui/useOpen";
import { byName, inWords } from "../parts";
import { DialFields, blankDial, dialInput, dialOf } from "./dial";

const blankUnit = { unitNumber: "", serial: "", description: "", productClassId: "", modelId: "", acquiredAt: "" };
const blankMeter = { ...blankDial, current: "", original: "", ltd: "" };

/** A day that was left as it was keeps its time. */
const unitInput = ({ productClassId, modelId, acquiredAt, ...unit }: typeof blankUnit, acquiredBefore: string) => ({
  ...unit,
  productClassId: optional(productClassId),
  modelId: optional(modelId),
  acquiredAt: acquiredAt === acquiredBefore ? undefined : instantOf(`${acquiredAt}T00:00`),
});

const meterInput = (meter: typeof blankMeter) => ({
  ...dialInput(meter),
  current: optional(meter.current),
  original: optional(meter.original),
  ltd: optional(meter.ltd),
});

function UnitFields({ bind, choices }: { bind: Binder<typeof blankUnit>; choices?: OfficeChoicesQuery }) {
  return (
    <>
      <TextField label="Unit number" required autoFocus {...bind("unitNumber")} />
      <TextField label="Serial" {...bind("serial")} />
      <DateField label="In the fleet since" required {...bind("acquiredAt")} />
      <SelectField
        label="Product class"
        hint="Gives its rent rates."
        options={byName("None", choices?.productClasses.nodes)}
        {...bind("productClassId")}
      />
      <SelectField
        label="Model"
        hint="Gives its meters and their plans."
        options={byName("None", choices?.equipmentModels.nodes)}
        {...bind("modelId")}
      />
      <TextField label="Description" placeholder="Its model or class" {...bind("description")} />
    </>
  );
}

function CountFields({ bind }: { bind: Binder<typeof blankMeter> }) {
  const unit = unitOf[bind("kind").value];
  return (
    <>
      <NumberField label="Count now" unit={unit} placeholder="0" {...bind("current")} />
      <NumberField label="Count when acquired" unit={unit} placeholder="0" {...bind("original")} />
      <NumberField label="LTD usage" unit={unit} placeholder="Their difference" {...bind("ltd")} />
    </>
  );
}

export function NewUnit() {
  const choices = useQuery(OfficeChoices, {}).data;
  const { values, bind } = useFields({
    ...blankUnit,
    acquiredAt: today(),
    meters: null as (typeof blankMeter)[] | null,
  });
  const { meters: edited, ...unit } = values;
  // Until they are edited, the meters follow the model, or else the class.
  const model = choices?.equipmentModels.nodes.find(({ id }) => id === unit.modelId);
  const priced = choices?.productClasses.nodes.find(({ id }) => id === unit.productClassId)?.terms.meters;
  const meters = edited ?? (model?.meters.map(dialOf) ?? priced ?? [{}]).map((dial) => ({ ...blankMeter, ...dial }));
  async function save() {
    const input = {
      ...unitInput(unit, today()),
      description: optional(unit.description),
      meters: meters.map(meterInput),
    };
    navigate(`/equipment/${(await mutate(OfficeAddUnit, { input })).equipment!.id}`);
    toast("Unit added.");
  }
  return (
    <Page narrow title="New unit" back={{ href: "/equipment", label: "Equipment" }}>
      <Form submit="Add the unit" onSubmit={save} onCancel={() => navigate("/equipment")}>
        <Card>
          <div class="fields">
            <UnitFields bind={bind} choices={choices} />
          </div>
        </Card>
        <Card title="Meters">
          <Rows noun="meter" blank={blankMeter} {...bind("meters")} value={meters}>
            {({ bind }) => (
              <div class="fields small">
                <DialFields bind={bind} />
                <CountFields bind={bind} />
              </div>
            )}
          </Rows>
        </Card>
      </Form>
    </Page>
  );
}

export function EditUnit({ unit, onClose }: Closable & { unit: OfficeUnitFragment }) {
  const choices = useQuery(OfficeChoices, {}).data;
  const { unitNumber, serial, description } = unit;
  const acquiredAt = wallClock(unit.acquiredAt).slice(0, 10);
  const { values, bind } = useFields({
    unitNumber,
    serial,
    description,
    acquiredAt,
    status: unit.status,
    productClassId: unit.productClass?.id ?? "",
    modelId: unit.model?.id ?? "",
  });
  const save = () =>
    mutate(OfficeChangeUnit, {
      input: {
        ...unitInput(values, acquiredAt),
        equipmentId: unit.id,
        status: values.status === unit.status ? undefined : values.status,
        clearProductClass: !values.productClassId,
        clearModel: !values.modelId,
      },
    });
  return (
    <FormDialog title={`Edit ${unitNumber}`} submit="Save" done="Saved." onClose={onClose} onSubmit={save}>
      <div class="fields">
        <UnitFields bind={bind} choices={choices} />
        {unit.status !== "ON_RENT" && (
          <SelectField
            label="Status"
            options={inWords<EquipmentStatus>(["AVAILABLE", "IN_REPAIR", "RETIRED"])}
            {...bind("status")}
          />
        )}
      </div>
    </FormDialog>
  );
}

export function AddMeter({ unit, onClose }: Closable & { unit: OfficeUnitFragment }) {
  const { values, bind } = useFields(blankMeter);
  return (
    <FormDialog
      title={`Add a meter to ${unit.unitNumber}`}
      submit="Add"
      done="Meter added."
      onClose={onClose}
      onSubmit={() => mutate(OfficeAddMeter, { input: { equipmentId: unit.id, meter: meterInput(values) } })}
    >
      {unit.currentLine && <p class="muted">The unit is out. To bill the new meter, add it on the contract too.</p>}
      <div class="fields">
        <DialFields bind={bind} />
        <CountFields bind={bind} />
      </div>
    </FormDialog>
  );
}

export function EditMeter({ meter, onClose }: Closable & { meter: OfficeMeterFragment }) {
  const before = { ...dialOf(meter), current: meter.current, original: meter.original, ltd: meter.ltd };
  const { values, bind } = useFields(before);
  const tracker = useFields({ trackerOffset: meter.trackerOffset ?? "" });
  // Some fields are fixed once a meter is read or billed, so only what was changed is sent.
  const changed = Object.entries(meterInput(values)).filter(
    ([name]) => values[name as keyof typeof before] !== before[name as keyof typeof before],
  );
  const input = {
    meterId: meter.id,
    trackerOffset: tracker.values.trackerOffset || "0",
    ...Object.fromEntries(changed),
  };
  return (
    <FormDialog
      title={`Edit ${meter.name}`}
      submit="Save"
      done="Saved."
      onClose={onClose}
      onSubmit={() => mutate(OfficeChangeMeter, { input })}
    >
      <div class="fields">
        <DialFields bind={bind} fixedKind={!!meter.readAt} />
        {!meter.readAt && <CountFields bind={bind} />}
        {meter.kind !== "USES" && (
          <NumberField
            label="Tracker offset"
            hint="The dial's count less the tracker's."
            {...tracker.bind("trackerOffset")}
          />
        )}
      </div>
    </FormDialog>
  );
}
