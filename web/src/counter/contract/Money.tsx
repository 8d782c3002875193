import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  AccountOfContract,
  AccountUnapply,
  AccountUndoWriteOff,
  type ContractWholeFragment,
} from "../../generated/api";
import { WriteOff } from "../../office/accounts/WriteOff";
import { Ask, invoiceLink } from "../../office/parts";
import { can } from "../../shell/session";
import { Table } from "../../ui/Table";
import { date, dateTime, isNegative, isZero, money, moneySigned, negated } from "../../ui/format";
import { Card, Facts, Stat } from "../../ui/layout";
import { paymentReceipt } from "../../ui/nouns";
import { Empty, Loaded } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { RefundDeposit } from "./paymentDialogs";

/** The deposit among a contract's headline figures: what is held, or once nothing is, what was applied. */
export function DepositStat({ deposit, payments }: Pick<ContractWholeFragment, "deposit" | "payments">) {
  const { taken, applied, refunded, held } = deposit;
  if (isZero(taken)) return null;
  const note = `${money(taken)} taken${isZero(refunded) ? "" : `, ${money(refunded)} refunded`}`;
  const latest = payments.findLast(({ kind, takesBack, takenBack }) => kind === "DEPOSIT" && !takesBack && !takenBack);
  const receipt = latest && (
    <a href={paymentReceipt(latest.id)} target="_blank">
      Print the receipt
    </a>
  );
  return isZero(held) ? (
    <Stat label="Deposit applied" value={moneySigned(applied)} note={note} />
  ) : (
    <Stat
      label="Deposit held"
      value={moneySigned(held)}
      note={
        <>
          {note}
          <br />
          {receipt}
        </>
      }
    />
  );
}

/** A contract's deposit, payments and write-offs. */
export function Money({ contract }: { contract: ContractWholeFragment }) {
  const open = useOpen();
  const query = useQuery(AccountOfContract, { id: contract.id });
  const owes = !isZero(contract.balanceDue) && !isNegative(contract.balanceDue);
  const unapply = (id: string, amount: string) =>
    open(Ask, {
      verb: "Take off",
      what: moneySigned(amount),
      text: "What it paid is open again, and the money becomes the customer's credit.",
      act: () => mutate(AccountUnapply, { id }),
    });
  const undo = (id: string, amount: string) =>
    open(Ask, {
      verb: "Undo",
      what: "this write-off",
      text: `The customer owes ${moneySigned(amount)} again, from today.`,
      act: () => mutate(AccountUndoWriteOff, { id }),
    });
  return (
    <Loaded query={query}>
      {({ contract: account }) => {
        const { payments, adjustments } = account!;
        const { deposit } = contract;
        const left = isZero(deposit.held) ? deposit.refundDue : deposit.held;
        const writeOffs = adjustments.filter(({ kind }) => kind === "WRITE_OFF");
        return (
          <>
            {!(isZero(deposit.taken) && isZero(deposit.refunded)) && (
              <Card
                title="Deposit"
                actions={
                  can("COUNTER") &&
                  !isZero(left) && (
                    <button class="button small" onClick={open(RefundDeposit, { contract, left })}>
                      Hand it back
                    </button>
                  )
                }
              >
                <Facts
                  across
                  items={[
                    ["Taken", moneySigned(deposit.taken)],
                    ["Applied", moneySigned(deposit.applied)],
                    ["Refunded", moneySigned(deposit.refunded)],
                    ["Still held", moneySigned(deposit.held)],
                    ["To refund", !isZero(deposit.refundDue) && moneySigned(deposit.refundDue)],
                  ]}
                />
              </Card>
            )}
            <Card
              flush
              title="Payments"
              actions={
                can("BILLING") &&
                owes && (
                  <button
                    class="button small"
                    onClick={open(WriteOff, {
                      debt: { contractId: contract.id },
                      number: contract.number,
                      open: contract.balanceDue,
                    })}
                  >
                    Write off
                  </button>
                )
              }
            >
              <Table
                label="Payments"
                rows={payments.toReversed()}
                empty={<Empty title="No money has changed hands yet" />}
                columns={[
                  { head: "When", cell: (payment) => dateTime(payment.paidAt) },
                  {
                    head: "What",
                    cell: ({ description, receipt, method, reference }) => (
                      <>
                        {receipt ? <a href={`/receipts/${receipt.id}`}>{description}</a> : description}
                        <small>
                          {method} {reference}
                        </small>
                      </>
                    ),
                  },
                  { head: "Recorded by", minor: true, cell: (payment) => payment.recordedBy },
                  {
                    head: "Amount",
                    num: true,
                    cell: ({ kind, amount }) => money(kind === "REFUND" ? negated(amount) : amount),
                  },
                  can("BILLING") && {
                    head: "Take off",
                    hideHead: true,
                    num: true,
                    minor: true,
                    cell: ({ id, kind, amount, takesBack, takenBack }) =>
                      kind === "PAYMENT" &&
                      !takesBack &&
                      !takenBack && (
                        <button class="button small" onClick={unapply(id, amount)}>
                          Take off
                        </button>
                      ),
                  },
                ]}
              />
            </Card>
            {writeOffs.length > 0 && (
              <Card flush title="Write-offs">
                <Table
                  label="Write-offs"
                  rows={writeOffs.toReversed()}
                  columns={[
                    { head: "Date", cell: (writeOff) => date(writeOff.day) },
                    {
                      head: "Why",
                      cell: ({ reason, invoice }) => (
                        <>
                          {reason}
                          <small>{invoice && invoiceLink(invoice)}</small>
                        </>
                      ),
                    },
                    { head: "Recorded by", minor: true, cell: (writeOff) => writeOff.recordedBy },
                    { head: "Amount", num: true, cell: (writeOff) => money(negated(writeOff.amount)) },
                    can("BILLING") && {
                      head: "Undo",
                      hideHead: true,
                      num: true,
                      cell: ({ id, stillWrittenOff }) =>
                        !isZero(stillWrittenOff) && (
                          <button class="button small" onClick={undo(id, stillWrittenOff)}>
                            Undo
                          </button>
                        ),
                    },
                  ]}
                />
              </Card>
            )}
          </>
        );
      }}
    </Loaded>
  );
}
