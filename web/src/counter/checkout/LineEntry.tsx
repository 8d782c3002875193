import type { CheckOutUnitFragment, WholeRentFragment } from "../../generated/api";
import { type Bound, binder } from "../../ui/Form";
import { Icon } from "../../ui/Icon";
import { NumberField } from "../../ui/fields";
import { money, plural, words } from "../../ui/format";
import { Disclosure } from "../../ui/layout";
import { unitOf } from "../../ui/nouns";
import { Notice } from "../../ui/states";
import { rateLabel, ratesInWords } from "../contract/names";
import { MetersOutFields } from "../draft/metersOut";
import { isForLater } from "./inputs";
import { type Line, dialsOf, unitsLacking } from "./ticket";
import type { CheckOutWork } from "./useCheckOut";

interface Props {
  line: Line;
  index: number;
  /** The customer's standing discount. */
  usualDiscount: string;
  work: CheckOutWork;
}

/** What the clerk keys for one line: how many, meter out, and any price of its own. */
export function LineEntry({ line, index, usualDiscount, work }: Props) {
  const { ticket } = work;
  const { unit, productClass } = line;
  const set = (part: Partial<Line>) => work.set({ lines: ticket.lines.with(index, { ...line, ...part }) });
  const bind = binder(line, set, `lines.${index}.`);
  const name = unit?.unitNumber ?? productClass?.name;
  const terms = line.rent ?? productClass?.terms;
  const goesNow = !isForLater(ticket);

  const metersOut = (own: CheckOutUnitFragment) =>
    goesNow && (
      <MetersOutFields dials={own.meters} among={dialsOf(ticket)} {...binder(ticket, work.set)("metersOut")} />
    );
  const remove = (what: string | undefined, act: () => void) => (
    <button type="button" class="button quiet" aria-label={`Remove ${what}`} onClick={act}>
      <Icon name="close" />
    </button>
  );

  return (
    <div class="going stack tight" role="group" aria-label={name} data-class={unit ? undefined : productClass?.id}>
      <div class="going-head">
        <div>
          <strong>{name}</strong> {unit?.description}
          {terms && <small>{ratesInWords(terms)}</small>}
        </div>
        {remove(name, () => work.set({ lines: ticket.lines.toSpliced(index, 1) }))}
      </div>
      {!terms && (
        <Notice tone="warn">
          It has no class, and so no rates. Give it one on <a href={`/equipment/${unit?.id}`}>its page</a>.
        </Notice>
      )}
      <div class="extras">
        {unit && metersOut(unit)}
        {!unit && (
          <NumberField
            label={productClass?.counted ? "Pieces" : "Machines"}
            whole
            required
            hint={goesNow && unitsLacking(line) > 0 && `${plural(unitsLacking(line), "unit")} to scan`}
            {...bind("quantity")}
          />
        )}
        <NumberField
          label="Discount"
          unit="%"
          placeholder={line.rent ? "0" : usualDiscount}
          {...bind("discountPercent")}
        />
      </div>
      {line.assigned.map((own) => (
        <div key={own.id} class="extras" role="group" aria-label={own.unitNumber}>
          <div class="row">
            <strong>{own.unitNumber}</strong>
            {remove(own.unitNumber, () => set({ assigned: line.assigned.filter((other) => other !== own) }))}
          </div>
          {metersOut(own)}
        </div>
      ))}
      {productClass && (
        <Disclosure title={line.rent ? "It has its own rates" : "Give it its own rates"}>
          <OwnRates listed={productClass.terms} {...bind("rent")} />
        </Disclosure>
      )}
    </div>
  );
}

/** Starts from the class's prices, and holds nothing until one of them is changed. */
function OwnRates({ listed, name, value, onChange }: Bound<Line["rent"]> & { listed: WholeRentFragment }) {
  const terms = value ?? listed;
  return (
    <>
      <div class="extras">
        {terms.rates.map((rate, i) => (
          <NumberField
            key={rate.name}
            label={rateLabel(rate)}
            required
            hint={value && `Listed: ${money(listed.rates.find((own) => own.name === rate.name)?.price)}`}
            name={`${name}.rates.${i}.price`}
            value={rate.price}
            onChange={(price) => onChange({ ...terms, rates: terms.rates.with(i, { ...rate, price }) })}
          />
        ))}
        {terms.meters.map(
          ({ kind, price }, i) =>
            price.perUnit !== null && (
              <NumberField
                key={kind}
                label={`${words(kind)} beyond the allowance`}
                unit={unitOf[kind] && `/ ${unitOf[kind]}`}
                required
                name={`${name}.meters.${i}.price.perUnit`}
                value={price.perUnit}
                onChange={(perUnit) =>
                  onChange({ ...terms, meters: terms.meters.with(i, { kind, price: { ...price, perUnit } }) })
                }
              />
            ),
        )}
      </div>
      {value && (
        <div>
          <button type="button" class="button small" onClick={() => onChange(undefined)}>
            Back to the listed rates
          </button>
        </div>
      )}
    </>
  );
}
