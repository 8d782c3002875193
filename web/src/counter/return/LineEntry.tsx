import type { ReturnLineFragment } from "../../generated/api";
import { type Bound, binder } from "../../ui/Form";
import { Checkbox, NumberField } from "../../ui/fields";
import { date, dateTime, isZero, money, quantity } from "../../ui/format";
import { Badge, Disclosure } from "../../ui/layout";
import { count, unitOf } from "../../ui/nouns";
import { lineName } from "../contract/names";
import { type Count, ReplacementFields, bindCount, noCount, reasons } from "../count";
import { PiecesEntry } from "./PiecesEntry";
import { Confirm } from "./Settle";
import { TrackerCount } from "./TrackerCount";
import { type LineTicket, type ReturnDial, dialsOf, lineTicket, typedCounts } from "./ticket";
import type { Return } from "./useReturn";

interface Props {
  line: ReturnLineFragment;
  /** Where the line lies in the API's input. */
  path: string;
  /** Whether other lines are out too, so that there is a choice. */
  several: boolean;
  work: Return;
}

/** A class says so by its fuel price, where 0 means no fuel. With no price, a billed meter stands for an engine. */
function takesFuel({ rent, meters }: ReturnLineFragment) {
  if (!rent) return false;
  return rent.fuelPrice === null ? meters.length > 0 : !isZero(rent.fuelPrice);
}

/** Why the bill has fewer days than the calendar. */
function offRentTimes({ offRent, calledOffAt, callOff }: ReturnLineFragment) {
  const spans = offRent.map(({ from, to, percent, reason }) => {
    const time = to ? `${dateTime(from)} to ${dateTime(to)}` : `from ${dateTime(from)}`;
    const part = percent === "100" ? "" : ` (${quantity(percent)}%)`;
    return `Off rent${part} ${time}${reason && `: ${reason}`}`;
  });
  return callOff ? [...spans, `Called off from ${dateTime(calledOffAt)}, reference ${callOff.reference}`] : spans;
}

/** What the clerk keys for one line: meter in, fuel and the unit's condition. */
export function LineEntry({ line, path, several, work }: Props) {
  const typed = lineTicket(work.ticket, line.id);
  const set = (change: Partial<LineTicket>) =>
    work.set({ lines: { ...work.ticket.lines, [line.id]: { ...typed, ...change } } });
  const bind = binder(typed, set, path);
  const order = typedCounts(line, typed).map(({ meter }) => meter.id);
  const dials = dialsOf(line).map((meter) => ({
    meter,
    name: `${path}readings.${order.includes(meter.id) ? order.indexOf(meter.id) : `meter-${meter.id}`}.`,
    value: typed.counts[meter.id] ?? noCount,
    onChange: (next: Count) => set({ counts: { ...typed.counts, [meter.id]: next } }),
  }));
  const fueled = takesFuel(line);
  const fuelPrice = fueled ? line.rent?.fuelPrice : undefined;

  return (
    <section class={typed.back ? "card" : "card staying"} data-line={line.id} aria-label={lineName(line)}>
      <div class="card-head">
        <div>
          <h2>
            {line.equipment?.unitNumber ?? line.description} {line.offRentNow && <Badge tone="warn">Off rent</Badge>}
          </h2>
          {line.equipment && <small>{[line.description, line.equipment.serial].filter(Boolean).join(" · ")}</small>}
          {offRentTimes(line).map((text) => (
            <small key={text}>{text}</small>
          ))}
        </div>
        {(several || !typed.back) && <Checkbox label={line.rent ? "Coming back" : "Ending"} {...bind("back")} />}
      </div>
      {typed.back && line.counted && <PiecesEntry line={line} bind={bind} />}
      {typed.back && line.equipment && (
        <div class="card-body stack">
          {dials.map((dial) => (
            <DialEntry key={dial.meter.id} {...dial} unitId={line.equipment!.id} named={dials.length > 1} work={work} />
          ))}
          <div class="extras">
            {fueled && (
              <NumberField
                label="Fuel added"
                unit={fuelPrice ? `× ${money(typed.fuelPrice || fuelPrice)}` : undefined}
                {...bind("fuel")}
              />
            )}
            {fueled && !fuelPrice && typed.fuel && <NumberField label="Fuel price" required {...bind("fuelPrice")} />}
            <Checkbox label="Needs repair" {...bind("needsRepair")} />
          </div>
          {dials.length > 0 && (
            <Disclosure title={fuelPrice ? "Replaced meter, credit or fuel price" : "Replaced meter or credit"}>
              {dials.map((dial) => (
                <div key={dial.meter.id} class="extras">
                  <NumberField
                    label={`${dial.meter.name} not to bill`}
                    unit={unitOf[dial.meter.kind]}
                    {...bindCount(dial)("credit")}
                  />
                  <Checkbox
                    label="Meter was replaced"
                    name={`${dial.name}replaced`}
                    value={dial.value.reason === "NEW_METER"}
                    onChange={(replaced) => dial.onChange({ ...dial.value, reason: replaced ? "NEW_METER" : "" })}
                  />
                </div>
              ))}
              {fuelPrice && (
                <div class="extras">
                  <NumberField label="Fuel price" placeholder={money(fuelPrice)} {...bind("fuelPrice")} />
                </div>
              )}
            </Disclosure>
          )}
        </div>
      )}
    </section>
  );
}

function DialEntry({
  unitId,
  named,
  work,
  ...props
}: Bound<Count> & { meter: ReturnDial; unitId: string; named: boolean; work: Return }) {
  const { meter, name, value, onChange } = props;
  const tooLow = work.problems.find(({ code, field }) => code === "READING_TOO_LOW" && field === `${name}value`);
  const wrongReason = work.problems.find(({ field }) => field === `${name}reason`);
  const ltd = work.figures?.lines.flatMap((line) => line.meters).find((back) => back.meter.id === meter.id)?.ltd;
  const refocus = (event: Event) => (event.target as Element).closest(".dial")?.querySelector("input")?.focus();
  const give = (reason: Count["reason"]) => (event: Event) => {
    refocus(event);
    onChange({ ...value, reason });
  };
  const outcomes = {
    NEW_METER: "The usage on the old meter and on the new one is added up.",
    ROLLOVER: `It passed ${quantity("9".repeat(meter.digits ?? 1))} and began again at 0.`,
    CORRECTION: `${count(meter.current, meter)} is struck out and counts nowhere.`,
  };

  return (
    <div class="dial stack tight" role="group" aria-label={meter.name}>
      {named && <h3>{meter.name}</h3>}
      <div class="counts">
        <dl>
          <div>
            <dt>Meter out</dt>
            <dd>
              {quantity(meter.meterOut, meter.precision)}
              {Number(meter.meterOut) > Number(meter.current) && <small>Earlier dial</small>}
            </dd>
          </div>
          <div>
            <dt>Last reading</dt>
            <dd>
              {quantity(meter.current, meter.precision)}
              <small>{date(meter.readAt)}</small>
            </dd>
          </div>
        </dl>
        <NumberField
          label="Meter in"
          required={meter.billed}
          placeholder={meter.billed ? undefined : "Not billed"}
          unit={unitOf[meter.kind]}
          hint={`LTD ${count(value.value && work.fresh ? (ltd ?? meter.ltd) : meter.ltd, meter)}`}
          {...bindCount(props)("value")}
        />
      </div>
      <TrackerCount meter={meter} onUse={bindCount(props)("value").onChange} />
      {tooLow && (
        <div class="question" role="alert">
          <p>
            {value.reason ? (
              tooLow.message
            ) : (
              <>
                <strong>{count(value.value, meter)} is lower than the reading before it.</strong> What happened?
              </>
            )}
          </p>
          <div class="row">
            <button type="button" class="button small" data-settle onClick={refocus}>
              I mistyped it
            </button>
            {reasons
              .filter(([reason]) => reason !== value.reason && (reason !== "ROLLOVER" || meter.digits))
              .map(([reason, text]) => (
                <button key={reason} type="button" class="button small" onClick={give(reason)}>
                  {text}
                </button>
              ))}
          </div>
        </div>
      )}
      {value.reason && (
        <div class="question answered">
          <div class="row apart">
            <strong>{reasons.find(([reason]) => reason === value.reason)?.[1]}</strong>
            <button
              type="button"
              class="button quiet small"
              data-settle={!!wrongReason || undefined}
              onClick={give("")}
            >
              Undo
            </button>
          </div>
          {wrongReason ? (
            <p class="error" role="alert">
              {wrongReason.message}{" "}
              {value.reason === "CORRECTION" && <a href={`/equipment/${unitId}`}>Open the unit's readings</a>}
            </p>
          ) : (
            <p>{outcomes[value.reason]}</p>
          )}
          {value.reason === "NEW_METER" && (
            <div class="extras">
              <ReplacementFields autoFocus {...props} />
            </div>
          )}
        </div>
      )}
      <Confirm work={work} path={name} />
    </div>
  );
}
