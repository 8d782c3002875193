import { useQuery } from "../../api/useQuery";
import { ListedItems, PriceListClasses } from "../../generated/api";
import { useParam } from "../../shell/router";
import { can } from "../../shell/session";
import { Table } from "../../ui/Table";
import { SearchBox } from "../../ui/fields";
import { money, words } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { priceInWords } from "../../ui/nouns";
import { Empty, Loaded } from "../../ui/states";
import { RateList } from "../RateList";

/** Every listed price, to read out over the phone. Changing them is the back office's work. */
export function Prices() {
  const [text, setText] = useParam("q");
  const classes = useQuery(PriceListClasses, {});
  const items = useQuery(ListedItems, {});
  const matches = ({ code, name }: { code: string; name: string }) =>
    `${code} ${name}`.toLowerCase().includes(text.trim().toLowerCase());
  const change = (href: string) => can("BILLING") && <a href={href}>Change</a>;
  return (
    <Page title="Prices" subtitle="Before tax and any discount. Rent is charged at the cheapest mix of its rates.">
      <div class="toolbar">
        <SearchBox label="Name or code" value={text} onChange={setText} />
      </div>
      <Card flush title="Rent" actions={change("/classes")}>
        <Loaded query={classes}>
          {({ productClasses }) => (
            <Table
              label="Rent"
              rows={productClasses.nodes.filter(matches)}
              empty={<Empty title={text ? "No class matches" : "No classes yet"} />}
              columns={[
                {
                  head: "Class",
                  cell: ({ id, name, code, counted }) => (
                    <>
                      {name}
                      <small>{counted ? `${code}, by the piece` : code}</small>
                      {can("COUNTER") && (
                        <a href={`/check-out?class=${id}`} aria-label={`Price a hire of ${name}`}>
                          Price a hire
                        </a>
                      )}
                    </>
                  ),
                },
                {
                  head: "Rates",
                  cell: ({ terms }) => (
                    <>
                      <RateList terms={terms} />
                      {terms.meters.map(({ kind, price }) => (
                        <small key={kind}>
                          {words(kind)} beyond the allowance: {priceInWords(price)}
                        </small>
                      ))}
                    </>
                  ),
                },
              ]}
            />
          )}
        </Loaded>
      </Card>
      <Card flush title="Goods and services" actions={change("/goods")}>
        <Loaded query={items}>
          {({ saleItems }) => (
            <Table
              label="Goods and services"
              rows={saleItems.nodes.filter(matches)}
              empty={<Empty title={text ? "No item matches" : "No goods or services are listed yet"} />}
              columns={[
                { head: "Item", cell: (item) => item.name },
                { head: "Code", cell: (item) => item.code },
                { head: "Price", num: true, cell: (item) => money(item.price) },
              ]}
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
