import { request } from "../../api/client";
import { mutate } from "../../api/mutate";
import { ContractCreate, CounterMasters } from "../../generated/api";
import { navigate } from "../../shell/router";
import { Form, useFields } from "../../ui/Form";
import { type Choice, Picker } from "../../ui/Picker";
import { TextField } from "../../ui/fields";
import { optional } from "../../ui/format";
import { Card, Disclosure, Page } from "../../ui/layout";
import { Rows } from "../../ui/Rows";
import { useCustomer } from "./customer";
import { LineFields, blankLine, lineInput } from "./lines";
import { type MeterRow, PoolFields, blankMeter, poolInput } from "./meters";
import { DetailsFields, MoreDetailsFields, TermsFields, detailsInput, newTerms, termsInput } from "./terms";

const kind = "RECURRING";

const searchMasters = async (text: string) =>
  (await request(CounterMasters, { text })).contracts.nodes.map(({ id, number, customer, pools }) => ({
    id,
    label: number,
    detail: customer.name,
    pools,
  }));

export function NewRecurring() {
  const { values, bind } = useFields({
    customer: null as Choice | null,
    master: null as Awaited<ReturnType<typeof searchMasters>>[number] | null,
    number: "",
    pools: [] as MeterRow[],
    lines: [blankLine],
  });
  const terms = useFields(newTerms(kind));
  const customer = useCustomer(bind("customer", "customerId"));
  const pools = [...values.pools, ...(values.master?.pools ?? [])].map(({ name }) => name).filter(Boolean);

  async function create() {
    const { contract } = await mutate(ContractCreate, {
      input: {
        kind,
        customerId: values.customer!.id,
        masterId: values.master?.id,
        number: optional(values.number),
        details: detailsInput(kind, terms.values),
        terms: termsInput(kind, terms.values),
        pools: values.pools.map(poolInput),
        lines: values.lines.map(lineInput),
      },
    });
    navigate(`/contracts/${contract!.id}`);
  }

  return (
    <Page
      narrow
      title="New recurring contract"
      subtitle="A base charge and meters, billed period by period: a copier, a lease, support time."
      back={{ href: "/contracts", label: "Contracts" }}
    >
      <Form
        submit="Save and review"
        onSubmit={create}
        extra={<span class="muted">It stays a draft until you start it.</span>}
      >
        <Card>
          {customer.picker}
          <div class="fields">
            <DetailsFields kind={kind} bind={terms.bind} />
          </div>
        </Card>
        <Card title="Billing">
          <div class="fields">
            <TermsFields kind={kind} bind={terms.bind} />
          </div>
          <Disclosure title="Tax, missing readings, number and master contract">
            <div class="fields">
              <MoreDetailsFields kind={kind} bind={terms.bind} />
              <TextField label="Contract number" placeholder="The next one" {...bind("number")} />
              <Picker
                label="Master contract"
                hint="Its pools can take this one's meters."
                search={searchMasters}
                {...bind("master", "masterId")}
              />
            </div>
          </Disclosure>
        </Card>
        <Card title="Pools">
          <p class="muted">
            A pool adds up the meters of several units and prices them once. Most contracts have none.
          </p>
          <Rows noun="pool" blank={blankMeter} {...bind("pools")}>
            {({ row, set, path }) => <PoolFields meter={row} set={set} path={path} />}
          </Rows>
        </Card>
        <Card title="Lines">
          <Rows noun="line" blank={blankLine} {...bind("lines")}>
            {({ row, set, path }) => <LineFields line={row} set={set} path={path} pools={pools} />}
          </Rows>
        </Card>
      </Form>
      {customer.dialog}
    </Page>
  );
}
