import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import { ConfirmReading, RecordReading, ReplaceMeter } from "../../counter/contract/readingDialogs";
import {
  OfficeDeleteUnit,
  type OfficeMeterFragment,
  OfficePlacements,
  OfficePlot,
  type OfficeReadingFragment,
  OfficeReadings,
  OfficeRetireMeter,
  OfficeUnitPage,
} from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { useOpen } from "../../ui/useOpen";
import { PagedTable } from "../../ui/Table";
import { date, dateTime, isZero, money, words } from "../../ui/format";
import { Badge, Card, Facts, Menu, Page, Tabs } from "../../ui/layout";
import { UnitBadge, count } from "../../ui/nouns";
import { Empty, Loaded } from "../../ui/states";
import { Correct } from "../billing/Correct";
import { ReadingLine } from "../charts/ReadingLine";
import { Ask, Found, contractLink, customerLink } from "../parts";
import { Services } from "./Services";
import { AddMeter, EditMeter, EditUnit } from "./unitForms";

export function UnitPage({ id }: { id: string }) {
  const open = useOpen();
  const [meterId, setMeterId] = useParam("meter");
  const query = useQuery(OfficeUnitPage, { id });
  const stays = usePages(OfficePlacements, { id }, (data) => data.equipment?.placements);
  return (
    <Found query={query} pick={(data) => data.equipment} noun="unit">
      {(unit) => {
        const { meters, currentLine: line, productClass } = unit;
        const meter = meters.find((each) => each.id === meterId) ?? meters.find((each) => !each.retiredAt) ?? meters[0];
        const unused = stays.data?.length === 0 && meters.every((each) => !each.readAt);
        const actions = (
          <>
            <Menu
              label="More"
              items={[
                ["Add a meter", open(AddMeter, { unit })],
                can("BILLING") &&
                  unused && [
                    "Delete",
                    open(Ask, {
                      verb: "Delete",
                      what: unit.unitNumber,
                      text: "It has no readings, and has never been on a contract.",
                      leave: "/equipment",
                      act: () => mutate(OfficeDeleteUnit, { id }),
                    }),
                  ],
              ]}
            />
            <button class="button" onClick={open(EditUnit, { unit })}>
              Edit
            </button>
            {unit.status === "AVAILABLE" && productClass && (
              <a class="button primary" href={`/check-out?unit=${id}`}>
                Check out
              </a>
            )}
            {line?.contract.kind === "RENTAL" && (
              <a class="button primary" href={`/return?contract=${line.contract.id}&line=${line.id}`}>
                Return
              </a>
            )}
          </>
        );
        return (
          <Page
            title={unit.unitNumber}
            subtitle={unit.description}
            back={{ href: "/equipment", label: "Equipment" }}
            badge={<UnitBadge {...unit} />}
            actions={can("COUNTER") && actions}
          >
            {meter && meters.length > 1 && (
              <Tabs
                label="Meter"
                value={meter.id}
                onChange={setMeterId}
                options={meters.map((each) => [each.id, each.name + (each.retiredAt ? " (retired)" : "")] as const)}
              />
            )}
            <div class="with-aside details">
              <div class="stack">
                {meter ? (
                  <MeterCards key={meter.id} meter={meter} />
                ) : (
                  <Card flush>
                    <Empty title="This unit has no meter">It is billed by time alone.</Empty>
                  </Card>
                )}
              </div>
              <div class="stack">
                <Card title="Details">
                  <Facts
                    items={[
                      ["With", line && customerLink(line.contract.customer)],
                      ["Contract", line && contractLink(line.contract)],
                      ["Due back", line?.contract.dueBackAt && dateTime(line.contract.dueBackAt)],
                      ["Serial", unit.serial],
                      ["Model", unit.model?.name],
                      ["Class", productClass?.name],
                      [
                        "Rates",
                        productClass?.terms.rates.map((rate) => `${money(rate.price)} / ${rate.name}`).join("\n"),
                      ],
                      ["Acquired", date(unit.acquiredAt)],
                      ["Retired", unit.retiredAt && date(unit.retiredAt)],
                    ]}
                  />
                </Card>
                {meter && <Services meter={meter} />}
                <Card flush title="Contracts">
                  <PagedTable
                    label="Contracts"
                    pages={stays}
                    href={(stay) => `/contracts/${stay.contract.id}`}
                    empty={<Empty title="It has not been out yet" />}
                    columns={[
                      {
                        head: "Contract",
                        cell: ({ contract }) => (
                          <>
                            {contract.number}
                            <small>{contract.customer.name}</small>
                          </>
                        ),
                      },
                      {
                        head: "Out",
                        num: true,
                        cell: (stay) => (
                          <>
                            {date(stay.outAt)}
                            <small>{stay.inAt ? `to ${date(stay.inAt)}` : "Still out"}</small>
                          </>
                        ),
                      },
                    ]}
                  />
                </Card>
              </div>
            </div>
          </Page>
        );
      }}
    </Found>
  );
}

function MeterCards({ meter }: { meter: OfficeMeterFragment }) {
  const open = useOpen();
  const plot = useQuery(OfficePlot, { id: meter.id });
  const history = usePages(OfficeReadings, { id: meter.id }, (data) => data.meter?.readings);
  const actions = can("COUNTER") && !meter.retiredAt && (
    <>
      <Menu
        label="Meter"
        items={[
          ["Replace the meter", open(ReplaceMeter, { meter: { ...meter, meter } })],
          can("BILLING") && ["Edit", open(EditMeter, { meter })],
          can("BILLING") &&
            !meter.contractMeter && [
              "Retire",
              open(Ask, {
                verb: "Retire",
                what: meter.name,
                text: "It takes no more readings. Its history stays.",
                act: () => mutate(OfficeRetireMeter, { id: meter.id }),
              }),
            ],
        ]}
      />
      <button class="button" onClick={open(RecordReading, { meter: { ...meter, meter } })}>
        Record a reading
      </button>
    </>
  );
  return (
    <>
      <Card title={meter.name} actions={actions}>
        <Facts
          across
          items={[
            ["Current", <strong>{count(meter.current, meter)}</strong>],
            ["LTD usage", count(meter.ltd, meter)],
            ["When acquired", count(meter.original, meter)],
            ["Last read", meter.readAt && date(meter.readAt)],
            ["Digits", meter.digits],
            ["Id in files", meter.code],
          ]}
        />
        <Loaded query={plot}>
          {(data) =>
            data.meter &&
            data.meter.readings.nodes.length > 1 && (
              <ReadingLine meter={meter} readings={data.meter.readings.nodes.toReversed()} />
            )
          }
        </Loaded>
      </Card>
      <Card flush title="Readings">
        <PagedTable
          label="Readings"
          pages={history}
          empty={<Empty title="No readings yet" />}
          columns={[
            {
              head: "Read",
              cell: (reading) => (
                <span class="nowrap">
                  {dateTime(reading.readAt)}
                  <small>{reading.recordedBy}</small>
                </span>
              ),
            },
            { head: "Source", cell: (reading) => <Source reading={reading} meter={meter} /> },
            {
              head: "Reading",
              num: true,
              cell: (reading) => (
                <span class={reading.supersededAt ? "struck" : undefined}>{count(reading.value, meter)}</span>
              ),
            },
            { head: "Used", num: true, cell: (reading) => count(reading.used, meter) },
            can("COUNTER") && {
              head: "Actions",
              hideHead: true,
              num: true,
              cell: (reading) =>
                !reading.supersededAt && (
                  <>
                    {reading.unconfirmed && (
                      <button class="button" onClick={open(ConfirmReading, reading)}>
                        Confirm
                      </button>
                    )}
                    <button
                      class="button quiet"
                      aria-label={`Correct ${count(reading.value, meter)}`}
                      onClick={open(Correct, { reading, meter })}
                    >
                      Correct
                    </button>
                  </>
                ),
            },
          ]}
        />
      </Card>
    </>
  );
}

function Source({ reading, meter }: { reading: OfficeReadingFragment; meter: OfficeMeterFragment }) {
  const { reason, warning, supersededAt } = reading;
  return (
    <>
      {words(reading.source)} {reason && <Badge tone="info">{words(reason)}</Badge>}{" "}
      {reading.corrected && <Badge tone="info">Corrected</Badge>}{" "}
      {reading.unconfirmed && !supersededAt && <Badge tone="warn">Unconfirmed</Badge>}{" "}
      {supersededAt && <Badge>Struck out</Badge>}
      {reason === "NEW_METER" && (
        <small>
          The old one stopped at {count(reading.meterOutEnd, meter)}; the new one started at{" "}
          {count(reading.meterInStart, meter)}.
        </small>
      )}
      {!isZero(reading.credit) && <small>{count(reading.credit, meter)} not billed.</small>}
      {warning && (
        <small>
          {warning} {reading.confirmedBy && `Confirmed by ${reading.confirmedBy}.`}
        </small>
      )}
      {reading.note && <small>{reading.note}</small>}
    </>
  );
}
