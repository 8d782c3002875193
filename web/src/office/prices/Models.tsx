import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import {
  type MeterKind,
  OfficeAddModel,
  OfficeChangeModel,
  OfficeDeleteModel,
  type OfficeModelFragment,
  OfficeModelPage,
  OfficeModels,
  OfficePlans,
} from "../../generated/api";
import { useFields } from "../../ui/Form";
import { Rows } from "../../ui/Rows";
import { PagedTable } from "../../ui/Table";
import { Checkbox, SelectField, TextField } from "../../ui/fields";
import { optional, spelled } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { DialFields, blankDial, dialInput, dialOf } from "../equipment/dial";
import { Found, byName } from "../parts";
import { Editor } from "./Editor";

export function Models() {
  const pages = usePages(OfficeModels, {}, (data) => data.equipmentModels);
  return (
    <Page
      title="Models"
      subtitle="A model gives new units their meters, and recurring contracts their plans."
      actions={
        <a class="button primary" href="/models/new">
          New model
        </a>
      }
    >
      <Card flush>
        <PagedTable
          label="Models"
          pages={pages}
          href={({ id }) => `/models/${id}`}
          empty={
            <Empty title="No models yet">They save typing where many units have the same meters, as copiers do.</Empty>
          }
          columns={[
            { head: "Model", cell: (model) => model.name },
            { head: "Make", cell: (model) => model.make },
            {
              head: "Meters and plans",
              cell: (model) =>
                model.meters.map(({ name, ratePlan }) => (
                  <div key={name}>
                    {name} <span class="muted">{ratePlan && `on ${ratePlan.name}`}</span>
                  </div>
                )),
            },
          ]}
        />
      </Card>
    </Page>
  );
}

export function ModelPage({ id }: { id: string }) {
  const query = useQuery(OfficeModelPage, id ? { id } : null);
  return id ? (
    <Found query={query} pick={(data) => data.equipmentModel} noun="model">
      {(record) => <ModelEditor record={record} />}
    </Found>
  ) : (
    <ModelEditor />
  );
}

const blankMeter = { ...blankDial, kind: "USES" as MeterKind, ratePlanId: "", labour: false };

function ModelEditor({ record }: { record?: OfficeModelFragment }) {
  const plans = useQuery(OfficePlans, { first: 500 }).data?.ratePlans.nodes;
  const { values, bind } = useFields({
    name: record?.name ?? "",
    make: record?.make ?? "",
    meters: record?.meters.map((meter) => ({
      ...dialOf(meter),
      ratePlanId: meter.ratePlan?.id ?? "",
      labour: meter.labour,
    })) ?? [blankMeter],
  });
  const input = {
    ...values,
    meters: values.meters.map((meter) => ({
      ...dialInput(meter),
      ratePlanId: optional(meter.ratePlanId),
      labour: meter.labour,
    })),
  };
  return (
    <Editor
      noun="model"
      list={{ href: "/models", label: "Models" }}
      record={record}
      reach="Its units keep the meters that they have."
      save={() =>
        record
          ? mutate(OfficeChangeModel, { input: { ...input, equipmentModelId: record.id } })
          : mutate(OfficeAddModel, { input })
      }
      remove={(id) => mutate(OfficeDeleteModel, { id })}
    >
      <Card>
        <div class="fields">
          <TextField label="Model" required autoFocus={!record} {...bind("name")} />
          <TextField label="Make" {...bind("make")} />
        </div>
      </Card>
      <Card title="Meters">
        <Rows noun="meter" blank={blankMeter} {...bind("meters")}>
          {({ bind }) => (
            <div class="fields">
              <DialFields bind={bind} />
              <SelectField label="Rate plan" options={byName("None", plans)} {...bind("ratePlanId")} />
              <Checkbox
                wide
                label={spelled("Labour time, from work orders")}
                hint="Each contract line for the model gets its own. It needs a plan."
                {...bind("labour")}
              />
            </div>
          )}
        </Rows>
      </Card>
    </Editor>
  );
}
