import type { ContractLineWholeFragment, ContractWholeFragment } from "../../generated/api";
import { navigate } from "../../shell/router";
import { can } from "../../shell/session";
import { dateTime, isZero, money, quantity } from "../../ui/format";
import { Badge, Card, Facts, Menu } from "../../ui/layout";
import { cycleInWords } from "../../ui/nouns";
import { MeterPart, PriceChanges } from "./MeterPart";
import { useOpen } from "../../ui/useOpen";
import { ChangeRent, RentChanges } from "./RentChanges";
import { CallOff, UndoCallOff } from "./callOffDialogs";
import { Exchange, OffRent, RemoveLine } from "./lineDialogs";
import { lineName, ratesInWords } from "./names";
import { AddMeter, PriceChange } from "./priceDialogs";
import { UndoExchange, UndoLineEnd } from "./undoDialogs";

const partInWords = ({ at, returned, lost }: ContractLineWholeFragment["piecesBack"][number]) =>
  `${returned} on ${dateTime(at)}${lost > 0 ? `, and ${lost} lost` : ""}`;

export function LineCard({ contract, line }: { contract: ContractWholeFragment; line: ContractLineWholeFragment }) {
  const open = useOpen();
  const on = { contract, line };
  const { equipment, out } = line;
  const draft = contract.status === "DRAFT";
  const rental = contract.kind === "RENTAL";
  const billing = can("BILLING");
  const back = !!line.inAt && contract.status !== "CANCELLED";
  const offRentOpen = rental && (out ? can("COUNTER") : back && billing);
  const earlier = line.placements.slice(0, -1);

  const title = (
    <>
      {equipment && <a href={`/equipment/${equipment.id}`}>{equipment.unitNumber}</a>}{" "}
      {line.description !== equipment?.unitNumber && line.description}{" "}
      {line.inAt && <Badge>{rental ? "Returned" : "Ended"}</Badge>}
      {line.offRentNow && <Badge tone="warn">Off rent</Badge>}
    </>
  );
  const actions = can("COUNTER") && (
    <Menu
      label="Line"
      about={lineName(line)}
      items={[
        out &&
          (rental || billing) && [
            line.counted ? "Return pieces" : rental ? "Return this unit" : "End this line",
            () => navigate(`/return?contract=${contract.id}&line=${line.id}`),
          ],
        out && equipment && ["Exchange the unit", open(Exchange, on)],
        out && billing && earlier.length > 0 && ["Undo the last exchange", open(UndoExchange, on)],
        out && rental && !line.calledOffAt && ["Call it off", open(CallOff, on)],
        out && !!line.calledOffAt && ["Put it back on rent", open(UndoCallOff, on)],
        out && rental && ["Change the rates", open(ChangeRent, on)],
        out && billing && line.piecesBack.length > 0 && ["Undo the last return", open(UndoLineEnd, on)],
        offRentOpen && ["Put off rent", open(OffRent, on)],
        back && billing && [rental ? "Undo the return" : "Undo its end", open(UndoLineEnd, on)],
        out && !rental && billing && ["Change the base charge", open(PriceChange, on)],
        (out || draft) && billing && !line.counted && ["Add a meter", open(AddMeter, on)],
        draft && ["Remove the line", open(RemoveLine, on)],
      ]}
    />
  );
  const offRent = line.offRent.map((span) => (
    <div key={span.from} class="row">
      {dateTime(span.from)} {span.to ? `to ${dateTime(span.to)}` : "and on"}, {quantity(span.percent)}% free
      {span.reason && `: ${span.reason}`}
      {offRentOpen && (
        <button class="button quiet small" onClick={open(OffRent, { ...on, span })}>
          {span.to || back ? "Change" : "End it"}
        </button>
      )}
    </div>
  ));
  const times = line.quantity === "1" ? "" : `${quantity(line.quantity)} × `;

  return (
    <Card flush title={title} actions={actions}>
      <div class="card-body line-facts">
        <Facts
          items={[
            [line.counted ? "Pieces" : "Machines", rental && !equipment && quantity(line.quantity)],
            ["Back so far", line.piecesBack.map(partInWords).join("\n")],
            ["Still out", out && line.piecesBack.length > 0 && line.piecesOut],
            ["Rates", line.currentRent && ratesInWords(line.currentRent)],
            ["Discount", !isZero(line.discountPercent) && `${quantity(line.discountPercent)}% off the rent`],
            ["Rate changes", line.rentChanges.length > 0 && <RentChanges line={line} />],
            [
              "Called off",
              line.callOff &&
                [`From ${dateTime(line.calledOffAt)}, reference ${line.callOff.reference}`, line.callOff.note]
                  .filter(Boolean)
                  .join("\n"),
            ],
            [
              "Base charge",
              !rental &&
                (isZero(line.currentBaseCharge)
                  ? "None"
                  : `${times}${money(line.currentBaseCharge)} ${cycleInWords(contract.terms.baseCycle, contract.terms.baseCycleCount).toLowerCase()}`),
            ],
            [
              "Price changes",
              line.priceChanges.length > 0 && <PriceChanges changes={line.priceChanges} lineId={line.id} />,
            ],
            ["Joined", line.outAt && line.outAt !== contract.startsAt && dateTime(line.outAt)],
            [rental ? "Came back" : "Ended", line.inAt && dateTime(line.inAt)],
            [
              "Earlier units",
              earlier.map(({ equipment, inAt }) => `${equipment.unitNumber} until ${dateTime(inAt)}`).join("\n"),
            ],
            ["Off rent", offRent.length > 0 && offRent],
          ]}
        />
      </div>
      {line.meters.map((meter) => (
        <MeterPart key={meter.id} contract={contract} meter={meter} />
      ))}
    </Card>
  );
}
