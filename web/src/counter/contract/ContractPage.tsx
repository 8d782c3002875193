import { useState } from "preact/hooks";
import { useQuery } from "../../api/useQuery";
import { ContractComparison, ContractHireTotal, ContractWhole, type ContractWholeFragment } from "../../generated/api";
import { navigate, useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { SearchBox } from "../../ui/fields";
import {
  date,
  dateTime,
  isNegative,
  isZero,
  money,
  moneySigned,
  plural,
  quantity,
  unsigned,
  wallClock,
  words,
} from "../../ui/format";
import { Badge, Card, Facts, Menu, Page, Stat, Tabs } from "../../ui/layout";
import { StatusBadge, cycleInWords } from "../../ui/nouns";
import { Empty, Loaded, Notice } from "../../ui/states";
import { AgreementCard } from "../agreement/AgreementCard";
import { missingReadings } from "../draft/terms";
import { Account } from "./Account";
import { AddGoods, Goods } from "./Goods";
import { LineCard } from "./LineCard";
import { MeterPart } from "./MeterPart";
import { Modes } from "./Modes";
import { DepositStat } from "./Money";
import { OpeningBalances } from "./OpeningBalances";
import { Restate } from "./Restate";
import { Timeline } from "./Timeline";
import { BillNow, Hold, Release } from "./billingDialogs";
import { CallOff, linesOnRent } from "./callOffDialogs";
import { Payment } from "./paymentDialogs";
import { AddLine, Cancel, Edit, NewEndDate, OpenDraft, Unreserve } from "./contractDialogs";
import { useOpen } from "../../ui/useOpen";
import { lineName } from "./names";
import { AddMeter, PriceChange } from "./priceDialogs";
import { UndoContractEnd } from "./undoDialogs";

type Props = { contract: ContractWholeFragment };

const back = { href: "/contracts", label: "Contracts" };

export function ContractPage({ id }: { id: string }) {
  const query = useQuery(ContractWhole, { id });
  return (
    <Loaded query={query}>
      {({ contract }) =>
        contract ? (
          <Whole contract={contract} />
        ) : (
          <Page title="Contract not found" back={back}>
            <Empty title="There is no contract at this address" />
          </Page>
        )
      }
    </Loaded>
  );
}

function Whole({ contract }: Props) {
  const [view, setView] = useParam<"lines" | "timeline" | "account" | "modes">(
    "view",
    contract.isSale ? "account" : "lines",
  );
  const open = useOpen();
  const { status, customer, balanceDue } = contract;
  const begun = !!contract.startsAt;
  const differenceWaits = contract.waitingCharges.some((charge) => charge.restatementCause && !isZero(charge.amount));
  // Straight after check-out, signing and printing are all that is left to do.
  const [paperFirst] = useParam("paper");
  const paper = !contract.isSale && <AgreementCard contractId={contract.id} />;
  const long = contract.lines.length > 2;
  return (
    <Page
      title={contract.number}
      back={back}
      badge={
        <>
          <StatusBadge {...contract} />
          {contract.holdReason && <Badge tone="warn">On hold</Badge>}
        </>
      }
      subtitle={
        <>
          {contract.isSale ? "Sale" : contract.kind === "RENTAL" ? "Rental" : "Recurring contract"} for{" "}
          <a href={`/customers/${customer.id}`}>{customer.name}</a>
        </>
      }
      actions={can("COUNTER") && <Actions contract={contract} />}
    >
      {status === "DRAFT" && contract.reserved && (
        <Notice>
          Reserved from {dateTime(contract.plannedOutAt)} to {dateTime(contract.dueBackAt)}. Nothing has gone out.
        </Notice>
      )}
      {status === "DRAFT" && !contract.reserved && (
        <Notice>This is a draft. Nothing has gone out, and its lines and terms can still change.</Notice>
      )}
      {contract.holdReason && (
        <Notice
          tone="warn"
          action={
            can("BILLING") && (
              <button class="button small" onClick={open(Release, { contract })}>
                Release
              </button>
            )
          }
        >
          Billing runs skip this contract: {contract.holdReason}
        </Notice>
      )}
      {view !== "account" && differenceWaits && (
        <Notice
          action={
            <button class="button small" onClick={() => setView("account")}>
              Show it
            </button>
          }
        >
          Billed time was restated. The difference waits for the next invoice.
        </Notice>
      )}
      {begun && (
        <div class="stats">
          <Stat label="Invoiced" value={moneySigned(contract.invoiced)} />
          <Stat label="Paid" value={moneySigned(contract.paidWithoutDeposits)} />
          {!isZero(contract.writtenOff) && <Stat label="Written off" value={moneySigned(contract.writtenOff)} />}
          <DepositStat deposit={contract.deposit} payments={contract.payments} />
          <Stat
            label={isNegative(balanceDue) ? "Refund due" : "Balance due"}
            value={moneySigned(unsigned(balanceDue))}
          />
          {contract.nextBillOn && <Stat label="Next bill" value={date(contract.nextBillOn)} />}
        </div>
      )}
      {begun && !contract.isSale && (
        <Tabs
          label="Section"
          value={view}
          onChange={setView}
          options={[
            ...(long
              ? ([
                  ["lines", "Lines"],
                  ["timeline", "Timeline"],
                ] as const)
              : ([["lines", "Lines and timeline"]] as const)),
            ["account", "Invoices and payments"],
            ["modes", "Standard or enhanced"],
          ]}
        />
      )}
      <div class="with-aside">
        <div class="stack">
          {paperFirst && paper}
          {view === "lines" && <Lines contract={contract} />}
          {view === "lines" && <Goods contract={contract} />}
          {begun && view === (long ? "timeline" : "lines") && <Timeline id={contract.id} />}
          {view === "account" && <Account contract={contract} />}
          {view === "modes" && <Comparison contract={contract} />}
        </div>
        <div class="stack">
          {!paperFirst && paper}
          <Details contract={contract} />
        </div>
      </div>
    </Page>
  );
}

const dayOf = (instant: string) => wallClock(instant).slice(0, 10);

const ranOut = ({ endsOn, endedAt }: ContractWholeFragment) => !!endsOn && !!endedAt && dayOf(endedAt) > endsOn;

/** The API does not say which contracts moved in. One that did was running before it was entered. */
const mayHaveMovedIn = ({ openingBalance, startsAt, createdAt }: ContractWholeFragment) =>
  !isZero(openingBalance) || (!!startsAt && dayOf(startsAt) < dayOf(createdAt));

/** The check-out screen knows nothing of pools, or of meters that have a plan of their own. */
const fitsCheckOut = ({ kind, pools, lines }: ContractWholeFragment) =>
  kind === "RENTAL" && pools.length === 0 && lines.every(({ meters }) => meters.every((meter) => meter.rentAllowance));

function Actions({ contract }: Props) {
  const open = useOpen();
  const on = { contract };
  const { status, kind } = contract;
  const running = status === "OPEN";
  const live = running || status === "DRAFT";
  const billing = can("BILLING");
  const ended = status === "ENDED";
  const invoicedHere = money(contract.invoiced) !== money(contract.openingBalance);
  const cancellable = !invoicedHere && (billing || isZero(contract.openingBalance));
  const returnUrl = `/return?contract=${contract.id}`;
  const checkOutUrl = `/check-out?contract=${contract.id}`;
  const atCheckOut = status === "DRAFT" && fitsCheckOut(contract);
  return (
    <>
      <Menu
        label="More"
        items={[
          ["Edit details", open(Edit, on)],
          atCheckOut && [
            contract.reserved ? "Change the reservation" : "Change or reserve it",
            () => navigate(checkOutUrl),
          ],
          status === "DRAFT" && contract.reserved && ["Release the reservation", open(Unreserve, on)],
          live && ["Add a line", open(AddLine, on)],
          (running || ended) && ["Add goods or services", open(AddGoods, on)],
          live && billing && kind === "RECURRING" && ["Add a pool", open(AddMeter, on)],
          billing && !!contract.startsAt && status !== "CANCELLED" && ["Bill now", open(BillNow, on)],
          running && billing && kind === "RECURRING" && ["Change all prices", open(PriceChange, on)],
          running && billing && !contract.holdReason && ["Hold billing", open(Hold, on)],
          running && billing && kind === "RECURRING" && ["End the contract", () => navigate(returnUrl)],
          ended && billing && ranOut(contract) && ["Set a new end date", open(NewEndDate, on)],
          ended &&
            billing &&
            !contract.isSale && [kind === "RENTAL" ? "Undo the return" : "Undo the end", open(UndoContractEnd, on)],
          (running || ended) &&
            billing &&
            mayHaveMovedIn(contract) && ["Correct opening balances", open(OpeningBalances, on)],
          (running || ended) && billing && ["Restate", open(Restate, on)],
          live && cancellable && ["Cancel the contract", open(Cancel, on)],
        ]}
      />
      {contract.startsAt && (
        <button class="button" onClick={open(Payment, on)}>
          {isNegative(contract.balanceDue) ? "Record a refund" : "Record a payment"}
        </button>
      )}
      {kind === "RENTAL" && linesOnRent(contract).length > 0 && (
        <button class="button" onClick={open(CallOff, on)}>
          Call off
        </button>
      )}
      {running && kind === "RENTAL" && (
        <a class="button primary" href={returnUrl}>
          Return
        </a>
      )}
      {atCheckOut && (
        <a class="button primary" href={`${checkOutUrl}&now=1`}>
          Check out
        </a>
      )}
      {status === "DRAFT" && !atCheckOut && (
        <button class="button primary" onClick={open(OpenDraft, on)}>
          {kind === "RENTAL" ? "Check out" : "Start the contract"}
        </button>
      )}
    </>
  );
}

const linesShown = 10;

function Lines({ contract }: Props) {
  const [text, setText] = useParam("unit");
  const [most, setMost] = useState(linesShown);
  const found = contract.lines.filter((line) => lineName(line).toLowerCase().includes(text.trim().toLowerCase()));
  return (
    <>
      {(contract.lines.length > linesShown || text) && (
        <div class="toolbar">
          <SearchBox label={`Find among ${plural(contract.lines.length, "line")}`} value={text} onChange={setText} />
        </div>
      )}
      {contract.pools.length > 0 && (
        <Card flush title="Pools">
          {contract.pools.map((pool) => (
            <MeterPart key={pool.id} contract={contract} meter={pool} />
          ))}
        </Card>
      )}
      {found.slice(0, most).map((line) => (
        <LineCard key={line.id} contract={contract} line={line} />
      ))}
      {found.length > most && (
        <button class="button" onClick={() => setMost(most + 2 * linesShown)}>
          Show more: {plural(found.length - most, "line")} left
        </button>
      )}
      {text && found.length === 0 && <Empty title="No line matches" />}
      {contract.lines.length + contract.pools.length === 0 && (
        <Card>
          <Empty title="No lines">Add a machine or a service under More.</Empty>
        </Card>
      )}
    </>
  );
}

function Comparison({ contract }: Props) {
  const query = useQuery(ContractComparison, { id: contract.id });
  return (
    <Card title="What would the meters have cost under the other mode?">
      <Loaded query={query}>
        {(data) =>
          data.contract && <Modes comparison={data.contract.modeComparison} own={contract.terms.meterBillingMode} />
        }
      </Loaded>
    </Card>
  );
}

function Details({ contract }: Props) {
  const { terms, master } = contract;
  const rental = contract.kind === "RENTAL";
  const live = contract.status === "DRAFT" || contract.status === "OPEN";
  const estimable =
    rental &&
    live &&
    !!contract.dueBackAt &&
    contract.lines.every((line) => !line.inAt && !line.calledOffAt && line.piecesBack.length === 0);
  const estimate = useQuery(ContractHireTotal, estimable ? { id: contract.id } : null).data?.contractEstimate.estimate;
  const link = ({ id, number }: { id: string; number: string }) => (
    <>
      <a href={`/contracts/${id}`}>{number}</a>{" "}
    </>
  );
  return (
    <div class="stack">
      <Card title="Details">
        <Facts
          items={[
            ["Drafted", !contract.startsAt && date(contract.createdAt)],
            [rental ? "Out" : "Started", contract.startsAt && (rental ? dateTime : date)(contract.startsAt)],
            ["To go out", !contract.startsAt && contract.plannedOutAt && dateTime(contract.plannedOutAt)],
            ["Due back", contract.dueBackAt && dateTime(contract.dueBackAt)],
            ["Estimate", estimable && estimate && `${moneySigned(estimate.total)} if it is back on time`],
            ["Term ends", contract.endsOn && date(contract.endsOn)],
            ["Renews for", terms.renewMonths > 0 && plural(terms.renewMonths, "month")],
            ["Ended", contract.endedAt && dateTime(contract.endedAt)],
            ["Moved in owing", !isZero(contract.openingBalance) && moneySigned(contract.openingBalance)],
            ["Site", contract.siteAddress],
            ["Category", contract.category],
            ["PO number", contract.poNumber],
            ["Phone", contract.customer.phone],
            ["Master", master && link(master)],
            ["Master of", contract.subContracts.nodes.length > 0 && contract.subContracts.nodes.map(link)],
            ["Notes", contract.notes],
          ]}
        />
      </Card>
      {!contract.isSale && (
        <Card title="Terms">
          <Facts
            items={[
              [
                "Meter billing",
                words(terms.meterBillingMode) +
                  (terms.meterBillingMode === "STANDARD" && !terms.refundAtReturn ? ", no refund at return" : ""),
              ],
              [rental ? "Cycle" : "Meters billed", cycleInWords(terms.cycle, terms.cycleCount)],
              [
                "Base billed",
                !rental &&
                  `${cycleInWords(terms.baseCycle, terms.baseCycleCount)}, in ${terms.baseInAdvance ? "advance" : "arrears"}`,
              ],
              ["After the term", terms.offLeaseBilling && "Usage is still billed"],
              ["Rent billed", rental && (terms.rentInAdvance ? "In advance" : "In arrears")],
              ["Days charged", rental && `${terms.daysPerWeek} a week`],
              ["Grace", rental && terms.graceMinutes > 0 && plural(terms.graceMinutes, "minute")],
              [
                "Damage waiver",
                !isZero(terms.damageWaiverPercent) && `${quantity(terms.damageWaiverPercent)}% of rent`,
              ],
              ["If not read", missingReadings[terms.missingReading]],
              ["Tax", contract.customer.taxExempt ? "The customer is exempt" : (terms.taxCode ?? "None")],
              ["Payment", terms.paymentTermsDays ? `Within ${plural(terms.paymentTermsDays, "day")}` : "On receipt"],
            ]}
          />
        </Card>
      )}
    </div>
  );
}
