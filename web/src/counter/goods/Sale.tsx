import { invalid, request } from "../../api/client";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import { SaleFigures, SalePost, SaleSearch } from "../../generated/api";
import { navigate } from "../../shell/router";
import { Form, useFields } from "../../ui/Form";
import { type Choice, Picker } from "../../ui/Picker";
import { TextField } from "../../ui/fields";
import { money, paymentMethods } from "../../ui/format";
import { Card, Page, Tabs } from "../../ui/layout";
import { roleLacking } from "../../ui/restated";
import { Failure, Notice } from "../../ui/states";
import { toast } from "../../ui/toast";
import { BillRow, ChargeLines } from "../BillRow";
import { useCustomer } from "../draft/customer";
import { type Fee, FeeRows, feeFor, feeInput, isPriced } from "../fees";

async function searchItems(text: string) {
  const { saleItems } = await request(SaleSearch, { text });
  return saleItems.nodes.map((item) => ({
    id: item.id,
    label: item.name,
    detail: money(item.price),
    exact: [item.code, item.name].some((own) => own.toLowerCase() === text.toLowerCase()),
    item,
  }));
}

/** Goods and services with no rental. */
export function Sale() {
  const { values, set, bind } = useFields({
    customer: null as Choice | null,
    fees: [] as Fee[],
    poNumber: "",
    method: "",
    reference: "",
  });
  const customer = useCustomer(bind("customer", "customerId"));
  const { method, reference, poNumber } = values;
  const fees = values.fees.filter(isPriced).map(feeInput);
  const sale = values.customer && fees.length > 0 ? { customerId: values.customer.id, fees } : null;
  const query = useQuery(SaleFigures, sale && { input: sale }, { debounce: 120 });
  const answer = query.error ? undefined : query.data?.saleRecordPreview;
  const [invoice] = answer?.preview?.invoices ?? [];
  const objection = roleLacking(answer?.preview) ?? answer?.userErrors[0]?.message;

  async function post() {
    if (!sale) throw invalid("", "Add what is sold.");
    const input = { ...sale, poNumber, payment: method ? { method, reference } : undefined };
    const [posted] = (await mutate(SalePost, { input })).posting!.invoices;
    navigate(`/invoices/${posted!.id}`);
    toast(`Posted ${posted!.number}.`);
  }

  return (
    <Page narrow title="Sale" subtitle="Goods and services with no rental.">
      <Form submit="Post the sale" disabled={query.loading || !!query.error} onSubmit={post}>
        <Card>
          {customer.picker}
          <Picker
            scans
            label="From the price list"
            placeholder="Scan or type a name or code"
            name="item"
            value={null}
            search={searchItems}
            onChange={(match) => match && set({ fees: [...values.fees, feeFor(match.item)] })}
          />
          <FeeRows {...bind("fees")} />
        </Card>
        {query.error && <Failure error={query.error} retry={query.reload} />}
        {objection && <Notice tone="warn">{objection}</Notice>}
        {invoice && (
          <section class="card" aria-label="Bill" aria-busy={query.loading}>
            <div class="bill-part">
              <ChargeLines lines={invoice.lines} />
            </div>
            <div class="bill-part totals">
              <BillRow label="Subtotal" amount={invoice.subtotal} />
              <BillRow label="Tax" amount={invoice.tax} />
              <BillRow strong label="Total" amount={invoice.total} />
            </div>
          </section>
        )}
        <Card>
          <Tabs
            label="Paid by"
            value={method}
            onChange={(method) => set({ method })}
            options={[["", "On account"], ...paymentMethods.map((each) => [each, each] as const)]}
          />
          <div class="fields">
            {method && <TextField label="Reference" {...bind("reference")} />}
            <TextField label="PO number" {...bind("poNumber")} />
          </div>
        </Card>
      </Form>
      {customer.dialog}
    </Page>
  );
}
