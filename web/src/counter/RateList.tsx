import type { RentRatesFragment } from "../generated/api";
import { money, quantity } from "../ui/format";
import { unitOf } from "../ui/nouns";

/** A class's rates side by side, each over its time and what it includes. */
export const RateList = ({ terms }: { terms: Pick<RentRatesFragment, "rates"> }) => (
  <div class="rates">
    {terms.rates.map(({ name, price, allowances }) => (
      <span key={name}>
        {money(price)}
        <small>
          {[name, ...allowances.map(({ included, kind }) => `${quantity(included)} ${unitOf[kind]}`)].join(", ")}
        </small>
      </span>
    ))}
  </div>
);
