import { useQuery } from "../../api/useQuery";
import { AccountCustomerName } from "../../generated/api";
import { CustomerPicker } from "../../ui/pickers";

/** A page's choice of one customer, by id. An empty id is all of them. */
export function CustomerFilter({ value: id, onChange }: { value: string; onChange: (id: string) => void }) {
  const name = useQuery(AccountCustomerName, id ? { id } : null).data?.customer?.name;
  return (
    <CustomerPicker
      label="Customer"
      name="customer"
      placeholder="All"
      value={id ? { id, label: name ?? "" } : null}
      onChange={(choice) => onChange(choice?.id ?? "")}
    />
  );
}
