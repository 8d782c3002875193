import { useEffect, useRef, useState } from "preact/hooks";
import { invalid } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  ContractCancel,
  ContractCreate,
  ContractOpen,
  ContractUpdate,
  CounterUnit,
  type PickedUnitFragment,
} from "../../generated/api";
import { navigate, useParam } from "../../shell/router";
import { Form, useFields } from "../../ui/Form";
import { Icon } from "../../ui/Icon";
import type { Choice } from "../../ui/Picker";
import { DateTimeField } from "../../ui/fields";
import { optional, words } from "../../ui/format";
import { Card, Disclosure, Page } from "../../ui/layout";
import { priceInWords } from "../../ui/nouns";
import { UnitPicker } from "../../ui/pickers";
import { Notice } from "../../ui/states";
import { toast } from "../../ui/toast";
import { ratesInWords } from "../contract/names";
import { useCustomer } from "./customer";
import { DepositFields, depositInput, noDeposit } from "./deposit";
import { MetersOutFields, lastReadings, metersOutInput } from "./metersOut";
import { DetailsFields, MoreDetailsFields, TermsFields, detailsInput, newTerms, termsInput } from "./terms";

export function CheckOut() {
  const { values, set, bind } = useFields({
    customer: null as Choice | null,
    units: [] as PickedUnitFragment[],
    metersOut: lastReadings,
    outAt: "",
    deposit: noDeposit,
  });
  const terms = useFields(newTerms("RENTAL"));
  const customer = useCustomer(bind("customer", "customerId"));
  const [draft, setDraft] = useState<{ id: string; number: string; parties: string; rest: string }>();
  const onlyDraft = useRef(false);
  const { units } = values;
  const dials = units.flatMap((unit) => unit.meters);
  const add = (unit: PickedUnitFragment) => units.some(({ id }) => id === unit.id) || set({ units: [...units, unit] });

  const [unitId] = useParam("unit");
  const named = useQuery(CounterUnit, unitId ? { id: unitId } : null).data?.equipment;
  useEffect(() => {
    if (named) add(named);
  }, [named?.id]);

  /** A check-out that was refused has left its draft, which the next try takes up again. */
  async function saveDraft() {
    const parties = { customerId: values.customer!.id, lines: units.map(({ id }) => ({ equipmentId: id })) };
    const rest = { details: detailsInput("RENTAL", terms.values), terms: termsInput("RENTAL", terms.values) };
    if (draft?.parties === JSON.stringify(parties)) {
      if (draft.rest !== JSON.stringify(rest))
        await mutate(ContractUpdate, { input: { contractId: draft.id, ...rest } });
      setDraft({ ...draft, rest: JSON.stringify(rest) });
      return draft;
    }
    if (draft) await mutate(ContractCancel, { id: draft.id });
    setDraft(undefined);
    const made = (await mutate(ContractCreate, { input: { ...parties, ...rest } })).contract!;
    setDraft({ ...made, parties: JSON.stringify(parties), rest: JSON.stringify(rest) });
    return made;
  }

  async function submit(confirm: boolean) {
    const stays = onlyDraft.current;
    if (units.length === 0) throw invalid("unit", "Add the unit that goes out.");
    if (stays && depositInput(values.deposit))
      throw invalid("deposit.amount", "A draft takes no deposit. Take it at check-out.");
    const { id, number } = await saveDraft();
    if (!stays) {
      const going = {
        outAt: optional(values.outAt),
        metersOut: metersOutInput(dials, values.metersOut),
        deposit: depositInput(values.deposit),
      };
      await mutate(ContractOpen, { input: { contractId: id, ...going, confirm } });
    }
    navigate(`/contracts/${id}`);
    toast(stays ? `${number} is saved as a draft.` : `${number} is checked out.`);
  }

  function submitDraft({ currentTarget }: { currentTarget: HTMLButtonElement }) {
    onlyDraft.current = true;
    currentTarget.form?.requestSubmit();
    onlyDraft.current = false;
  }

  return (
    <Page narrow title="Check out">
      <Form
        submit="Check out"
        onSubmit={submit}
        extra={
          <button type="button" class="button" onClick={submitDraft}>
            Save as a draft
          </button>
        }
      >
        <Card>
          {customer.picker}
          <UnitPicker
            label={units.length > 0 ? "Add another unit" : "Unit"}
            status="AVAILABLE"
            hint="Only available units are offered."
            name="unit"
            value={null}
            onChange={(choice) => choice && add(choice.unit)}
          />
          {units.map((unit) => (
            <div key={unit.id} class="going" role="group" aria-label={unit.unitNumber}>
              <div>
                <strong>{unit.unitNumber}</strong> {unit.description}
                <Rates unit={unit} />
              </div>
              <div class="stack tight">
                <MetersOutFields dials={unit.meters} among={dials} {...bind("metersOut")} />
              </div>
              <button
                type="button"
                class="button quiet"
                aria-label={`Remove ${unit.unitNumber}`}
                onClick={() => set({ units: units.filter((other) => other !== unit) })}
              >
                <Icon name="close" />
              </button>
            </div>
          ))}
        </Card>
        <Card>
          <div class="fields">
            <DateTimeField label="Time out" hint="Empty means now." {...bind("outAt")} />
            <DetailsFields kind="RENTAL" bind={terms.bind} />
            <DepositFields {...bind("deposit")} />
          </div>
          <Disclosure title="Terms: meter billing, cycle, damage waiver, tax">
            <div class="fields">
              <TermsFields kind="RENTAL" bind={terms.bind} />
              <MoreDetailsFields kind="RENTAL" bind={terms.bind} />
            </div>
          </Disclosure>
        </Card>
        {draft && <small>So far this is saved as the draft {draft.number}.</small>}
      </Form>
      {customer.dialog}
    </Page>
  );
}

function Rates({ unit }: { unit: PickedUnitFragment }) {
  const terms = unit.productClass?.terms;
  if (!terms) {
    return (
      <Notice tone="warn">
        It has no class, and so no rates. Give it one on <a href={`/equipment/${unit.id}`}>its page</a>.
      </Notice>
    );
  }
  return (
    <>
      <small>{ratesInWords(terms)}</small>
      {terms.meters.map(({ kind, price }) => (
        <small key={kind}>
          {words(kind)} beyond the allowance: {priceInWords(price)}
        </small>
      ))}
    </>
  );
}
