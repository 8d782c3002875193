import { mutate } from "../../api/mutate";
import { type Query, useQuery } from "../../api/useQuery";
import {
  ContractAssess,
  ContractAssessFigures,
  ContractBill,
  ContractBillFigures,
  ContractGrantCredits,
  ContractHold,
  ContractLeaveOpen,
  type ContractPostingPreviewFragment,
  ContractRelease,
  ContractReverseCharge,
} from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, DateField, NumberField, TextField } from "../../ui/fields";
import { date, money, moneySigned, optional, parseDecimal, today } from "../../ui/format";
import { unitOf } from "../../ui/nouns";
import { Failure, Loading, Notice } from "../../ui/states";
import { type Fee, FeeRows, feeInput, isPriced } from "../fees";
import { ChargeRow } from "./ChargeRow";
import type { Closable } from "../../ui/useOpen";
import type { OnContract, OnMeter } from "./dialogs";

export function Hold({ contract, onClose }: OnContract) {
  const { values, bind } = useFields({ reason: "" });
  return (
    <FormDialog
      title="Hold billing"
      submit="Hold billing"
      done="Billing is on hold."
      onClose={onClose}
      onSubmit={() => mutate(ContractHold, { id: contract.id, ...values })}
    >
      <TextField
        label="Why"
        required
        hint="Billing runs skip the contract until it is released. A return still bills."
        {...bind("reason")}
      />
    </FormDialog>
  );
}

export const Release = ({ contract, onClose }: OnContract) => (
  <FormDialog
    title="Release the hold"
    submit="Release"
    done="Released."
    onClose={onClose}
    onSubmit={() => mutate(ContractRelease, { id: contract.id })}
  >
    <p>The next billing run catches up on every period that was held.</p>
  </FormDialog>
);

function Preview({ query, answer }: { query: Query<unknown>; answer: ContractPostingPreviewFragment | undefined }) {
  if (query.error) return <Failure error={query.error} retry={query.reload} />;
  if (!answer) return query.loading ? <Loading /> : null;
  const { preview, userErrors } = answer;
  const total = (label: string, amount: string) => (
    <div class="row apart posting-total">
      <span>{label}</span>
      <strong class="num">{moneySigned(amount)}</strong>
    </div>
  );
  return (
    <div class="stack" aria-busy={query.loading}>
      {userErrors.map(({ code, message }) => (
        <Notice key={message} tone={code === "NOTHING_TO_BILL" ? "info" : "warn"}>
          {message}
        </Notice>
      ))}
      {preview?.warnings.map(({ message }) => (
        <Notice key={message} tone="warn">
          {message}
        </Notice>
      ))}
      {preview?.invoices.map((invoice, i) => (
        <div key={i} class="card">
          {invoice.charges.map((charge, j) => (
            <ChargeRow key={j} charge={charge} withCause />
          ))}
          {total(`Invoice total, with ${money(invoice.tax)} tax`, invoice.total)}
        </div>
      ))}
      {preview?.invoices.length === 0 && (
        <div class="card">
          {preview.charges.map((charge, j) => (
            <ChargeRow key={j} charge={charge} withCause />
          ))}
          {total("Waits for the next invoice, before tax", preview.difference)}
        </div>
      )}
    </div>
  );
}

export function BillNow({ contract, onClose }: OnContract) {
  const { values, bind } = useFields({ through: today(), fees: [] as Fee[] });
  const fees = values.fees.filter(isPriced);
  const input = { contractId: contract.id, through: optional(values.through), fees: fees.map(feeInput) };
  const query = useQuery(ContractBillFigures, { input }, { debounce: 200 });
  const answer = query.data?.contractBillPreview;
  const previewToken = answer?.preview?.token;
  return (
    <FormDialog
      wide
      title={`Bill ${contract.number} now`}
      submit="Post"
      done="Posted."
      disabled={!previewToken || query.loading}
      onClose={onClose}
      onSubmit={() => mutate(ContractBill, { input: { ...input, previewToken } }).finally(query.reload)}
    >
      <div class="fields">
        <DateField
          label="Bill what is due by"
          hint={contract.nextBillOn && `The next bill date is ${date(contract.nextBillOn)}.`}
          {...bind("through")}
        />
      </div>
      <FeeRows {...bind("fees")} />
      <Preview query={query} answer={answer} />
    </FormDialog>
  );
}

export function Assess({ meter, onClose }: OnMeter) {
  const { values, bind } = useFields({ periodEnd: "", estimate: false, serviceCredits: "" });
  const input = {
    contractMeterId: meter.id,
    periodEnd: optional(values.periodEnd),
    estimate: values.estimate,
    serviceCredits: parseDecimal(values.serviceCredits) ?? undefined,
  };
  const query = useQuery(ContractAssessFigures, { input }, { debounce: 200 });
  const answer = query.data?.meterChargePreview;
  const previewToken = answer?.preview?.token;
  return (
    <FormDialog
      wide
      title={`Assess ${meter.name}`}
      submit="Assess"
      done="Assessed."
      disabled={!previewToken || query.loading}
      onClose={onClose}
      onSubmit={() => mutate(ContractAssess, { input: { ...input, previewToken } }).finally(query.reload)}
    >
      <div class="fields">
        <DateField label="First day after the period" hint="Empty means the next bill date." {...bind("periodEnd")} />
        <NumberField label="Service credits to grant" unit={unitOf[meter.kind]} {...bind("serviceCredits")} />
        {!meter.currentPrice.minimumVolume && (
          <Checkbox wide label="Estimate the closing reading if there is none" {...bind("estimate")} />
        )}
      </div>
      <Preview query={query} answer={answer} />
    </FormDialog>
  );
}

export function GrantCredits({ meter, onClose }: OnMeter) {
  const { values, bind } = useFields({ units: "", note: "" });
  return (
    <FormDialog
      title={`Service credits on ${meter.name}`}
      submit="Grant"
      done="Credits granted."
      onClose={onClose}
      onSubmit={() => mutate(ContractGrantCredits, { input: { contractMeterId: meter.id, ...values } })}
    >
      <NumberField
        label="Units"
        required
        unit={unitOf[meter.kind]}
        hint="They cancel charged units from the next charge on. A negative number takes unused ones back."
        {...bind("units")}
      />
      <TextField label="Why" {...bind("note")} />
    </FormDialog>
  );
}

export function LeaveOpen({ meter, onClose }: OnMeter) {
  const { values, bind } = useFields({ leaveOpen: true });
  return (
    <FormDialog
      title={`The next charge on ${meter.name}`}
      submit="Save"
      done="Saved."
      onClose={onClose}
      onSubmit={() => mutate(ContractLeaveOpen, { id: meter.id, ...values })}
    >
      <Checkbox
        label="Leave the period open"
        hint="Later periods can then claw back its unders and overs."
        {...bind("leaveOpen")}
      />
    </FormDialog>
  );
}

export const ReverseCharge = ({ chargeId, onClose }: Closable & { chargeId: string }) => (
  <FormDialog
    danger
    title="Reverse this charge?"
    submit="Reverse"
    done="Reversed."
    onClose={onClose}
    onSubmit={() => mutate(ContractReverseCharge, { input: { chargeId } })}
  >
    <p>It is on no invoice yet, so there is no credit note. Its period can be billed again.</p>
  </FormDialog>
);
