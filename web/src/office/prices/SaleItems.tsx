import { mutate } from "../../api/mutate";
import { usePages, useQuery } from "../../api/useQuery";
import {
  OfficeAddSaleItem,
  OfficeChangeSaleItem,
  OfficeDeleteSaleItem,
  type OfficeSaleItemFragment,
  OfficeSaleItemPage,
  OfficeSaleItems,
} from "../../generated/api";
import { useFields } from "../../ui/Form";
import { PagedTable } from "../../ui/Table";
import { NumberField, TextField } from "../../ui/fields";
import { money } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { Found } from "../parts";
import { BookingFields, Editor, bookingInput, bookingOf } from "./Editor";

const title = "Goods and services";

export function SaleItems() {
  const pages = usePages(OfficeSaleItems, {}, (data) => data.saleItems);
  return (
    <Page
      title={title}
      subtitle="What is billed once, with a rental or alone. No stock is kept of it."
      actions={
        <a class="button primary" href="/goods/new">
          New item
        </a>
      }
    >
      <Card flush>
        <PagedTable
          label={title}
          pages={pages}
          href={({ id }) => `/goods/${id}`}
          empty={
            <Empty title="No items yet">
              List delivery, cleaning or grease, and the counter need not type their prices.
            </Empty>
          }
          columns={[
            { head: "Item", cell: (item) => item.name },
            { head: "Code", cell: (item) => item.code },
            { head: "Tax", minor: true, cell: ({ taxCode }) => (taxCode ?? "The contract's") || "None" },
            { head: "Sales account", minor: true, cell: (item) => item.salesAccount },
            { head: "Price", num: true, cell: (item) => money(item.price) },
          ]}
        />
      </Card>
    </Page>
  );
}

export function SaleItemPage({ id }: { id: string }) {
  const query = useQuery(OfficeSaleItemPage, id ? { id } : null);
  if (!id) return <SaleItemEditor />;
  return (
    <Found query={query} pick={(data) => data.saleItem} noun="item">
      {(record) => <SaleItemEditor record={record} />}
    </Found>
  );
}

function SaleItemEditor({ record }: { record?: OfficeSaleItemFragment }) {
  const { values, bind } = useFields({
    code: record?.code ?? "",
    name: record?.name ?? "",
    price: record?.price ?? "",
    ...bookingOf(record),
  });
  const input = { ...values, ...bookingInput(values) };
  const save = () =>
    record
      ? mutate(OfficeChangeSaleItem, {
          input: { ...input, saleItemId: record.id, clearTaxCode: input.taxCode === null },
        })
      : mutate(OfficeAddSaleItem, { input });
  return (
    <Editor
      noun="item"
      list={{ href: "/goods", label: title }}
      record={record}
      reach="What is already on a contract keeps its price."
      removal="What is already on a contract or an invoice stays there."
      save={save}
      remove={(id) => mutate(OfficeDeleteSaleItem, { id })}
    >
      <Card>
        <div class="fields">
          <TextField label="Name" required autoFocus={!record} placeholder="Delivery" {...bind("name")} />
          <TextField label="Code" required placeholder="DEL" hint="Or its bar code." {...bind("code")} />
          <NumberField label="Price" required {...bind("price")} />
          <BookingFields bind={bind} />
        </div>
      </Card>
    </Editor>
  );
}
