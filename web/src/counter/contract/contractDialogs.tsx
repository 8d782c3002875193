import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  ContractAddLine,
  ContractAddLineDifference,
  ContractCancel,
  ContractCountedClasses,
  ContractOpen,
  ContractUnreserve,
  ContractUpdate,
  ContractUpdateDifference,
} from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { binder, useFields } from "../../ui/Form";
import { Checkbox, DateField, DateTimeField, NumberField, SelectField } from "../../ui/fields";
import { date, isZero, moneySigned, optional, spelled, today } from "../../ui/format";
import { UnitPicker } from "../../ui/pickers";
import { DepositFields, depositInput, noDeposit } from "../draft/deposit";
import { LineFields, blankLine, lineInput } from "../draft/lines";
import { MetersOutFields, lastReadings, metersOutInput } from "../draft/metersOut";
import {
  DetailsFields,
  MoreDetailsFields,
  OffLease,
  TermsFields,
  detailsInput,
  termsInput,
  termsOf,
} from "../draft/terms";
import { RestatingDialog } from "./RestatingDialog";
import type { OnContract } from "./dialogs";
import { poolNames, ratesInWords } from "./names";

export function Edit({ contract, onClose }: OnContract) {
  const { values, bind } = useFields(termsOf(contract));
  const { kind } = contract;
  const draft = contract.status === "DRAFT";
  const input = {
    contractId: contract.id,
    details: detailsInput(kind, values),
    terms: draft ? termsInput(kind, values) : undefined,
  };
  return (
    <RestatingDialog
      wide
      title={`Edit ${contract.number}`}
      submit="Save"
      done="Saved."
      onClose={onClose}
      preview={ContractUpdateDifference}
      variables={{ input }}
      onSubmit={(previewToken, confirm) => mutate(ContractUpdate, { input: { ...input, previewToken, confirm } })}
    >
      <div class="fields">
        <DetailsFields kind={kind} bind={bind} contract={contract} />
        {draft && kind === "RENTAL" && (
          <NumberField label="Damage waiver" unit="% of rent" required {...bind("damageWaiverPercent")} />
        )}
        {draft && <TermsFields kind={kind} bind={bind} />}
        <MoreDetailsFields kind={kind} bind={bind} />
      </div>
      {!draft && <p class="muted">Its rates, cycle and meter billing were fixed when it opened.</p>}
    </RestatingDialog>
  );
}

/** Reopens a contract whose term has run out. */
export function NewEndDate({ contract, onClose }: OnContract) {
  const { values, bind } = useFields({ endsOn: "", openEnded: false, offLeaseBilling: false });
  const newTerm = values.openEnded ? { openEnded: true } : { endsOn: values.endsOn };
  const details = values.offLeaseBilling ? { offLeaseBilling: true } : newTerm;
  const input = { contractId: contract.id, details };
  return (
    <RestatingDialog
      title={`A new end date for ${contract.number}`}
      submit="Save"
      done="Saved."
      onClose={onClose}
      preview={ContractUpdateDifference}
      variables={{ input }}
      onSubmit={(previewToken) => mutate(ContractUpdate, { input: { ...input, previewToken } })}
    >
      <p class="muted">
        Its term ran out on {date(contract.endsOn)}. Its last charges are reversed, and it is billed on to the new date.
      </p>
      <DateField
        label="Last day of the term"
        required
        disabled={values.openEnded || values.offLeaseBilling}
        {...bind("endsOn")}
      />
      {!values.offLeaseBilling && <Checkbox label="It is open-ended" {...bind("openEnded")} />}
      <OffLease {...bind("offLeaseBilling")} />
    </RestatingDialog>
  );
}

export function OpenDraft({ contract, onClose }: OnContract) {
  const rental = contract.kind === "RENTAL";
  const { values, bind } = useFields({ outAt: "", startsOn: today(), metersOut: lastReadings, deposit: noDeposit });
  const dials = contract.lines.flatMap(({ equipment }) =>
    (equipment?.meters ?? []).map((dial) => ({ ...dial, name: `${equipment?.unitNumber} ${dial.name}` })),
  );
  const input = {
    contractId: contract.id,
    ...(rental ? { outAt: optional(values.outAt) } : { startsOn: optional(values.startsOn) }),
    metersOut: metersOutInput(dials, values.metersOut),
    deposit: depositInput(values.deposit),
  };
  const action = rental ? "Check out" : "Start";
  return (
    <FormDialog
      title={`${action} ${contract.number}`}
      submit={action}
      done={`${contract.number} is open.`}
      onClose={onClose}
      onSubmit={(confirm) => mutate(ContractOpen, { input: { ...input, confirm } })}
    >
      <p class="muted">This fixes its rates and terms.</p>
      <div class="fields">
        {rental ? (
          <DateTimeField wide label="Time out" hint="Empty means now." {...bind("outAt")} />
        ) : (
          <DateField wide label="First day" {...bind("startsOn")} />
        )}
        <MetersOutFields dials={dials} {...bind("metersOut")} />
      </div>
      <div class="fields">
        <DepositFields {...bind("deposit")} />
      </div>
    </FormDialog>
  );
}

export function AddLine({ contract, onClose }: OnContract) {
  const { values, set, bind } = useFields({
    line: blankLine,
    countedClassId: "",
    discountPercent: "",
    outAt: "",
    metersOut: lastReadings,
  });
  const { line } = values;
  const rental = contract.kind === "RENTAL";
  const running = contract.status === "OPEN";
  const setLine = (change: Partial<typeof line>) => set({ line: { ...line, ...change } });
  const classes = useQuery(ContractCountedClasses, rental ? {} : null).data?.productClasses.nodes ?? [];
  const counted = classes.filter((each) => each.counted).map(({ id, name }) => [id, name] as const);
  const unit = values.countedClassId ? undefined : line.unit?.unit;
  const rented = values.countedClassId
    ? { productClassId: values.countedClassId, quantity: line.quantity }
    : { equipmentId: unit?.id };
  const dials = unit?.meters ?? [];
  const input = {
    contractId: contract.id,
    line: rental ? { ...rented, discountPercent: optional(values.discountPercent) } : lineInput(line),
    outAt: optional(values.outAt),
    metersOut: metersOutInput(dials, values.metersOut),
  };
  return (
    <RestatingDialog
      wide={!rental}
      title="Add a line"
      submit="Add"
      done="Line added."
      onClose={onClose}
      preview={ContractAddLineDifference}
      variables={{ input }}
      onSubmit={(previewToken, confirm) => mutate(ContractAddLine, { input: { ...input, previewToken, confirm } })}
    >
      {rental ? (
        <div class="fields">
          {counted.length > 0 && (
            <SelectField
              wide
              label="What goes out"
              options={[["", "A unit"], ...counted]}
              {...bind("countedClassId", "productClassId")}
            />
          )}
          {values.countedClassId ? (
            <NumberField label="Pieces" whole required {...binder(line, setLine)("quantity")} />
          ) : (
            <UnitPicker
              wide
              label="Unit"
              required
              status="AVAILABLE"
              hint={unit?.productClass && `${unit.description}: ${ratesInWords(unit.productClass.terms)}`}
              {...binder(line, setLine)("unit", "equipmentId")}
            />
          )}
          <NumberField label="Discount" unit="%" placeholder="The customer's" {...bind("discountPercent")} />
        </div>
      ) : (
        <LineFields line={line} set={setLine} path="line." pools={poolNames(contract)} />
      )}
      {running && (
        <div class="fields">
          <DateTimeField label="Joins at" hint="Empty means now." {...bind("outAt")} />
          <MetersOutFields dials={dials} {...bind("metersOut")} />
        </div>
      )}
    </RestatingDialog>
  );
}

export const Cancel = ({ contract, onClose }: OnContract) => (
  <FormDialog
    danger
    title={`Cancel ${contract.number}?`}
    submit="Cancel the contract"
    cancel="Keep it"
    done={spelled("Cancelled.")}
    onClose={onClose}
    onSubmit={() => mutate(ContractCancel, { id: contract.id })}
  >
    <p>Nothing is billed, and its units become available. It cannot be opened again.</p>
    {!isZero(contract.openingBalance) && (
      <p>The balance of {moneySigned(contract.openingBalance)} that it moved in with is taken back.</p>
    )}
  </FormDialog>
);

export const Unreserve = ({ contract, onClose }: OnContract) => (
  <FormDialog
    title={`Release ${contract.number}?`}
    submit="Release it"
    cancel="Keep it"
    done="Released."
    onClose={onClose}
    onSubmit={() => mutate(ContractUnreserve, { id: contract.id })}
  >
    <p>It stays as a draft, and what it held is free for others.</p>
  </FormDialog>
);
