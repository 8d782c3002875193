import { usePages } from "../../api/useQuery";
import { PickUpRows } from "../../generated/api";
import { can } from "../../shell/session";
import { PagedTable } from "../../ui/Table";
import { dateTime, plural } from "../../ui/format";
import { Card, Page } from "../../ui/layout";
import { Empty } from "../../ui/states";
import { lineName } from "./names";

/** The driver's list: what is called off and not yet back. */
export function PickUps() {
  const pages = usePages(PickUpRows, {}, (data) => data.pickUpList);
  return (
    <Page
      title="Pick-ups"
      subtitle="Off rent and waiting to be fetched, the longest waiting first."
      actions={
        <button class="button" onClick={() => print()}>
          Print
        </button>
      }
    >
      <Card flush>
        <PagedTable
          label="Pick-ups"
          pages={pages}
          href={({ id, contract }) =>
            can("COUNTER") ? `/return?contract=${contract.id}&line=${id}` : `/contracts/${contract.id}`
          }
          empty={
            <Empty title="Nothing waits to be picked up">
              When a customer has finished, use Call off on the contract.
            </Empty>
          }
          columns={[
            {
              head: "What",
              cell: (line) => (
                <>
                  {lineName(line)}
                  {line.counted && <small>{plural(line.piecesOut, "piece")}</small>}
                </>
              ),
            },
            {
              head: "Where",
              cell: ({ contract: { customer, siteAddress }, callOff }) => (
                <>
                  {customer.name}
                  <small class="lines">
                    {[siteAddress, callOff?.note, customer.contact, customer.phone].filter(Boolean).join("\n")}
                  </small>
                </>
              ),
            },
            {
              head: "Off rent from",
              cell: ({ calledOffAt, callOff }) => (
                <>
                  {dateTime(calledOffAt)}
                  <small>{callOff?.reference}</small>
                </>
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
