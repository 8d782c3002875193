import { mutate } from "../../api/mutate";
import {
  ContractCorrectMoveIn,
  ContractCorrectMoveInDifference,
  type ContractMeterWholeFragment,
  type MoveInMeterCorrectionInput,
} from "../../generated/api";
import { announce } from "../../office/billing/Difference";
import { useFields } from "../../ui/Form";
import { NumberField } from "../../ui/fields";
import { moneySigned, optional } from "../../ui/format";
import { Disclosure } from "../../ui/layout";
import { unitOf } from "../../ui/nouns";
import { RestatingDialog } from "./RestatingDialog";
import type { OnContract } from "./dialogs";
import { lineName } from "./names";

type Figures = Omit<MoveInMeterCorrectionInput, "contractMeterId">;

/** Corrects what a contract moved in with. The API gives only its balance back, so the other fields start empty. */
export function OpeningBalances({ contract, onClose }: OnContract) {
  const rents: Record<string, string> = {};
  const figures: Record<string, Figures> = {};
  const { values, set, bind } = useFields({ balance: "", rents, figures });
  const rentalLines = contract.kind === "RENTAL" ? contract.lines : [];
  const named = [
    ...contract.pools.map((meter) => ({ meter, title: meter.name })),
    ...contract.lines.flatMap((line) =>
      line.meters.map((meter) => ({ meter, title: `${lineName(line)}: ${meter.name}` })),
    ),
  ];

  const lines = rentalLines.flatMap(({ id }) =>
    values.rents[id] ? [{ lineId: id, rentInvoiced: values.rents[id] }] : [],
  );
  const meters = Object.entries(values.figures)
    .filter(([, typed]) => Object.values(typed).some(Boolean))
    .map(([contractMeterId, typed]) => ({ contractMeterId, ...typed }));
  const input = { contractId: contract.id, balance: optional(values.balance), lines, meters };
  const corrected = !!input.balance || lines.length + meters.length > 0;

  // A refusal names a row by its place in the input, which holds only the rows that were filled in.
  const path = (list: string, ids: string[], id: string) =>
    `${list}.${ids.includes(id) ? ids.indexOf(id) : `id-${id}`}.`;
  const lineIds = lines.map(({ lineId }) => lineId);
  const meterIds = meters.map(({ contractMeterId }) => contractMeterId);
  return (
    <RestatingDialog
      always
      wide
      title={`Opening balances of ${contract.number}`}
      submit="Correct them"
      onClose={onClose}
      preview={ContractCorrectMoveInDifference}
      variables={corrected ? { input } : null}
      onSubmit={(previewToken) =>
        mutate(ContractCorrectMoveIn, { input: { ...input, previewToken } }).then(announce("Corrected."))
      }
    >
      <p class="muted">
        For a contract that moved in from another system. Type only what was wrong: an empty field stays as it is. A
        wrong reading is corrected on its unit's page.
      </p>
      <div class="fields">
        <NumberField
          label="Owed when it moved in"
          hint={`Now ${moneySigned(contract.openingBalance)}. Negative for a credit.`}
          {...bind("balance")}
        />
        {rentalLines.map((line) => (
          <NumberField
            key={line.id}
            label={`Rent invoiced: ${lineName(line)}`}
            hint="Before the move."
            name={`${path("lines", lineIds, line.id)}rentInvoiced`}
            value={values.rents[line.id] ?? ""}
            onChange={(rent) => set({ rents: { ...values.rents, [line.id]: rent } })}
          />
        ))}
      </div>
      {named.map(({ meter, title }) => (
        <Disclosure key={meter.id} title={title} open={named.length === 1 || undefined}>
          <MeterFigures
            meter={meter}
            path={path("meters", meterIds, meter.id)}
            typed={values.figures[meter.id] ?? {}}
            onChange={(typed) => set({ figures: { ...values.figures, [meter.id]: typed } })}
          />
        </Disclosure>
      ))}
    </RestatingDialog>
  );
}

interface MeterProps {
  meter: ContractMeterWholeFragment;
  path: string;
  typed: Figures;
  onChange: (typed: Figures) => void;
}

function MeterFigures({ meter, path, typed, onChange }: MeterProps) {
  const bind = (name: keyof Figures) => ({
    name: path + name,
    value: typed[name] ?? "",
    onChange: (value: string) => onChange({ ...typed, [name]: optional(value) }),
  });
  const unit = unitOf[meter.kind];
  const { minimumVolume, shift } = meter.currentPrice;
  const since = meter.plan.allowancePer === "YEAR" ? "Since its allowance's year began." : "Since the contract began.";
  return (
    <div class="fields">
      <NumberField label="Meter charges invoiced" hint="Before the move." {...bind("invoiced")} />
      <NumberField label="Used before the move" unit={unit} hint={since} {...bind("used")} />
      {!minimumVolume && !shift && <NumberField label="Service credits left" unit={unit} {...bind("serviceCredits")} />}
      {minimumVolume && <NumberField label="Unders to claw back" unit={unit} {...bind("unders")} />}
      {minimumVolume && <NumberField label="Overs to claw back" unit={unit} {...bind("overs")} />}
    </div>
  );
}
