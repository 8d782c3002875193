import { useState } from "preact/hooks";
import { request } from "../../api/client";
import { ReturnSearch, type ReturnSearchQuery } from "../../generated/api";
import { navigate } from "../../shell/router";
import { Icon } from "../../ui/Icon";
import { type Choice, Picker } from "../../ui/Picker";
import { words } from "../../ui/format";
import { Notice } from "../../ui/states";

/** A match leads to a URL, or has a reason why there is nothing to return. */
type Match = Choice & { url?: string; whyNot?: string; checkOutUrl?: string };

function matchFor(found: ReturnSearchQuery["search"][number]): Match[] {
  const { kind, exact, equipment, line, contract, customer, productClass } = found;
  if (kind === "EQUIPMENT" && equipment) {
    const unit = { id: `unit ${equipment.id}`, label: equipment.unitNumber, exact };
    if (line && contract) {
      const url = `/return?contract=${contract.id}&line=${line.id}`;
      return [{ ...unit, detail: `${equipment.description} · ${customer?.name}`, url }];
    }
    const status = words(equipment.status).toLowerCase();
    const whyNot = `${equipment.unitNumber} is not out on rent: it is ${status}.`;
    const checkOutUrl = equipment.status === "AVAILABLE" ? `/check-out?unit=${equipment.id}` : undefined;
    return [{ ...unit, detail: `${equipment.description} · ${status}, not out`, whyNot, checkOutUrl }];
  }
  if (kind === "CONTRACT" && contract) {
    const detail = `${words(contract.status)} contract · ${customer?.name}`;
    return [
      { id: `contract ${contract.id}`, label: contract.number, exact, detail, url: `/return?contract=${contract.id}` },
    ];
  }
  if (kind === "CUSTOMER" && customer) {
    return [
      {
        id: `customer ${customer.id}`,
        label: customer.name,
        exact,
        detail: "Customer",
        url: `/return?customer=${customer.id}`,
      },
    ];
  }
  if (kind === "PRODUCT_CLASS" && productClass) {
    const detail = "Class · see what is out and free";
    return [{ id: `class ${productClass.id}`, label: productClass.name, detail, url: "/reservations/availability" }];
  }
  return [];
}

async function search(text: string) {
  if (!text) return [];
  const matches = (await request(ReturnSearch, { text })).search.flatMap(matchFor);
  // One text can be a unit's number and a contract's too. Then the clerk chooses.
  const ambiguous = matches.filter((match) => match.exact).length > 1;
  return ambiguous ? matches.map((match) => ({ ...match, exact: false })) : matches;
}

/** The one search box. */
export function Scan({ onScan }: { onScan: () => void }) {
  const [chosen, setChosen] = useState<Match | null>(null);
  function choose(match: Match | null) {
    setChosen(match);
    if (!match?.url) return;
    navigate(match.url);
    onScan();
  }
  return (
    <>
      <div class="search" onInput={() => setChosen(null)}>
        <Picker
          label="Unit, serial, contract or customer"
          placeholder="Scan or type a unit number, serial, contract or customer"
          hideLabel
          scans
          name="scan"
          value={null}
          onChange={choose}
          search={search}
        />
        <Icon name="search" />
      </div>
      {chosen?.whyNot && (
        <Notice
          tone="warn"
          action={
            chosen.checkOutUrl && (
              <a class="button small" href={chosen.checkOutUrl}>
                Check it out
              </a>
            )
          }
        >
          {chosen.whyNot}
        </Notice>
      )}
    </>
  );
}
