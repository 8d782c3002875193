import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { ContractAgreements, type ContractAgreementsQuery, ReissueAgreement } from "../../generated/api";
import { can } from "../../shell/session";
import { FormDialog } from "../../ui/Dialog";
import { dateTime } from "../../ui/format";
import { Card } from "../../ui/layout";
import { type Closable, useOpen } from "../../ui/useOpen";
import { AgreementMail } from "../mail/RecordMail";
import { SignDialog } from "./SignDialog";
import { agreementPdf, quotePdf } from "./links";

type Contract = NonNullable<ContractAgreementsQuery["contract"]>;

/** A contract's paper: its quote while it is a draft, and then its agreement, to print, sign or issue again. */
export function AgreementCard({ contractId }: { contractId: string }) {
  const open = useOpen();
  const contract = useQuery(ContractAgreements, { id: contractId }).data?.contract;
  if (!contract) return null;
  if (contract.status === "DRAFT") return <DraftCard contractId={contractId} contract={contract} />;

  const [latest, ...earlier] = contract.agreements;
  if (!latest && contract.status !== "OPEN") return null;
  const mayChange = can("COUNTER") && contract.status === "OPEN";
  return (
    <>
      <Card title="Agreement">
        <p>{latest ? standing(latest) : "None was stored for this contract. It prints as it stands today."}</p>
        <div class="row">
          {mayChange && !latest?.signedAt && (
            <button type="button" class="button" onClick={open(SignDialog, { contractId })}>
              Sign on screen
            </button>
          )}
          <a class="button" href={agreementPdf(contractId)} target="_blank">
            Print agreement
          </a>
          {mayChange && latest && (
            <button type="button" class="button quiet" onClick={open(Reissue, { contractId })}>
              Issue again
            </button>
          )}
        </div>
        {earlier.map((agreement) => (
          <small key={agreement.version}>
            <a href={agreementPdf(contractId, agreement.version)} target="_blank">
              Version {agreement.version}
            </a>
            : {standing(agreement)}
          </small>
        ))}
      </Card>
      <AgreementMail id={contractId} />
    </>
  );
}

const standing = ({ issuedAt, signedAt, signerName }: Contract["agreements"][number]) =>
  signedAt
    ? `Signed by ${signerName} on ${dateTime(signedAt)}.`
    : `Issued on ${dateTime(issuedAt)}, to sign on the screen or in ink.`;

function DraftCard({ contractId, contract }: { contractId: string; contract: Contract }) {
  const isRental = contract.kind === "RENTAL";
  return (
    <Card title={isRental ? "Quote" : "Agreement"}>
      {isRental && !contract.dueBackAt && <p class="muted">A quote needs the time that it is due back.</p>}
      <div class="row">
        {contract.dueBackAt && (
          <a class="button" href={quotePdf(contractId)} target="_blank">
            Print quote
          </a>
        )}
        <a class="button quiet" href={agreementPdf(contractId)} target="_blank">
          Draft agreement
        </a>
      </div>
    </Card>
  );
}

function Reissue({ contractId, onClose }: Closable & { contractId: string }) {
  return (
    <FormDialog
      title="Issue the agreement again?"
      submit="Issue again"
      done="Issued."
      onClose={onClose}
      onSubmit={() => mutate(ReissueAgreement, { id: contractId })}
    >
      <p>
        The new version has the contract and the company's terms as they stand now, and needs its own signature. Earlier
        versions stay as they are.
      </p>
    </FormDialog>
  );
}
