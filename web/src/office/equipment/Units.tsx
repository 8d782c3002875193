import { usePages, useQuery } from "../../api/useQuery";
import { type EquipmentStatus, OfficeChoices, OfficeUnits } from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { PagedTable } from "../../ui/Table";
import { SearchBox, SelectField } from "../../ui/fields";
import { optional } from "../../ui/format";
import { Card, Page, Tabs } from "../../ui/layout";
import { DueBack, UnitBadge, count } from "../../ui/nouns";
import { Empty } from "../../ui/states";
import { byName, customerLink, inWords } from "../parts";

export function Units() {
  const [text, setText] = useParam("q");
  const [status, setStatus] = useParam<EquipmentStatus | "">("status");
  const [classId, setClassId] = useParam("class");
  const classes = useQuery(OfficeChoices, {}).data?.productClasses.nodes;
  const filter = { text: optional(text), status: status || undefined, productClassId: optional(classId) };
  const pages = usePages(OfficeUnits, { filter }, (data) => data.equipmentList);
  return (
    <Page
      title="Equipment"
      actions={
        can("COUNTER") && (
          <a class="button primary" href="/equipment/new">
            New unit
          </a>
        )
      }
    >
      <div class="toolbar">
        <SearchBox label="Number, serial or description" value={text} onChange={setText} />
        <Tabs
          label="Status"
          value={status}
          onChange={setStatus}
          options={[["", "All"], ...inWords<EquipmentStatus>(["AVAILABLE", "ON_RENT", "IN_REPAIR", "RETIRED"])]}
        />
        <SelectField
          label="Class"
          hideLabel
          name="class"
          value={classId}
          onChange={setClassId}
          options={byName("Every class", classes)}
        />
      </div>
      <Card flush>
        <PagedTable
          label="Equipment"
          pages={pages}
          href={({ id }) => `/equipment/${id}`}
          empty={
            text || status || classId ? (
              <Empty title="No unit matches">Try fewer letters, or show all.</Empty>
            ) : (
              <Empty
                title="No equipment yet"
                action={
                  can("BILLING") && (
                    <a class="button" href="/import/move-in">
                      Move in from files
                    </a>
                  )
                }
              >
                A unit is one machine, with its meters.
              </Empty>
            )
          }
          columns={[
            { head: "Unit", cell: (unit) => <span class="nowrap">{unit.unitNumber}</span> },
            { head: "Description", cell: (unit) => unit.description },
            { head: "Serial", minor: true, cell: (unit) => <span class="muted nowrap">{unit.serial}</span> },
            {
              head: "Status",
              cell: (unit) => <UnitBadge {...unit} />,
            },
            { head: "With", cell: ({ currentLine }) => currentLine && customerLink(currentLine.contract.customer) },
            { head: "Due back", cell: ({ currentLine }) => currentLine && <DueBack {...currentLine.contract} /> },
            {
              head: "Meters",
              num: true,
              cell: ({ meters }) =>
                meters.map((meter) => (
                  <div key={meter.id}>
                    {meter.kind === "USES" && <span class="muted">{meter.name}</span>} {count(meter.current, meter)}
                  </div>
                )),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
