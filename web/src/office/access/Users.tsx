import { useState } from "preact/hooks";
import { mutate } from "../../api/mutate";
import { useQuery } from "../../api/useQuery";
import {
  OfficeAccess,
  OfficeAddKey,
  OfficeAddUser,
  OfficeChangeUser,
  OfficeRevokeKey,
  type OfficeUserFragment,
  type Role,
} from "../../generated/api";
import { Dialog, FormDialog } from "../../ui/Dialog";
import { type Bound, Form, useFields } from "../../ui/Form";
import { Table } from "../../ui/Table";
import { Checkbox, SelectField, TextField } from "../../ui/fields";
import { date, words } from "../../ui/format";
import { Badge, Card, Page } from "../../ui/layout";
import { Empty, Loaded, Notice } from "../../ui/states";
import { type Closable, useOpen } from "../../ui/useOpen";
import { Ask, day, inWords } from "../parts";

const roles: Record<Role, string> = {
  VIEWER: "Reads records, reports and the dashboard.",
  COUNTER: "Checks out, records readings and takes returns.",
  BILLING: "Works the counter, runs billing, reverses and sets prices.",
  ADMIN: "Does everything, and manages settings, users and keys.",
};

const RoleField = (bound: Bound<Role>) => (
  <SelectField label="Role" hint={roles[bound.value]} options={inWords(Object.keys(roles) as Role[])} {...bound} />
);

export function Users() {
  const open = useOpen();
  const query = useQuery(OfficeAccess, {});
  return (
    <Page title="Users and keys">
      <Loaded query={query}>
        {({ users, apiKeys }) => (
          <>
            <Card
              flush
              title="Users"
              actions={
                <button class="button" onClick={open(UserForm, {})}>
                  New user
                </button>
              }
            >
              <Table
                label="Users"
                rows={users}
                empty={<Empty title="No users yet">A user signs in to this app with a password.</Empty>}
                columns={[
                  {
                    head: "Username",
                    cell: (user) => (
                      <>
                        <strong>{user.username}</strong> {user.disabled && <Badge>Disabled</Badge>}
                      </>
                    ),
                  },
                  {
                    head: "Role",
                    cell: (user) => (
                      <>
                        {words(user.role)}
                        <small>{roles[user.role]}</small>
                      </>
                    ),
                  },
                  { head: "Added", cell: (user) => day(user.createdAt) },
                  {
                    head: "Actions",
                    hideHead: true,
                    num: true,
                    cell: (user) => (
                      <button
                        class="button quiet"
                        aria-label={`Edit ${user.username}`}
                        onClick={open(UserForm, { user })}
                      >
                        Edit
                      </button>
                    ),
                  },
                ]}
              />
            </Card>
            <Card
              flush
              title="API keys"
              actions={
                <button class="button" onClick={open(NewKey, {})}>
                  New key
                </button>
              }
            >
              <Table
                label="API keys"
                rows={apiKeys}
                empty={<Empty title="No keys yet">A program, such as a telematics feed, uses a key.</Empty>}
                columns={[
                  { head: "Name", cell: (key) => <strong>{key.name}</strong> },
                  { head: "Begins with", cell: (key) => <code>{key.prefix}</code> },
                  { head: "Role", cell: (key) => words(key.role) },
                  { head: "Made", cell: (key) => day(key.createdAt) },
                  {
                    head: "Actions",
                    hideHead: true,
                    num: true,
                    cell: ({ id, name, revokedAt }) =>
                      revokedAt ? (
                        <Badge>Revoked {date(revokedAt)}</Badge>
                      ) : (
                        <button
                          class="button quiet"
                          aria-label={`Revoke ${name}`}
                          onClick={open(Ask, {
                            verb: "Revoke",
                            what: name,
                            text: "It stops working at once, and for good.",
                            act: () => mutate(OfficeRevokeKey, { id }),
                          })}
                        >
                          Revoke
                        </button>
                      ),
                  },
                ]}
              />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function UserForm({ user, onClose }: Closable & { user?: OfficeUserFragment }) {
  const {
    values: { username, password, role, disabled },
    bind,
  } = useFields({ username: "", password: "", role: user?.role ?? "COUNTER", disabled: user?.disabled ?? false });
  const save = () =>
    user
      ? mutate(OfficeChangeUser, { input: { id: user.id, role, disabled, password: password || undefined } })
      : mutate(OfficeAddUser, { input: { username, password, role } });
  return (
    <FormDialog
      title={user ? `Edit ${user.username}` : "New user"}
      submit="Save"
      done="Saved."
      onClose={onClose}
      onSubmit={save}
    >
      {!user && <TextField label="Username" required {...bind("username")} />}
      <RoleField {...bind("role")} />
      <TextField
        label={user ? "New password" : "Password"}
        type="password"
        autoComplete="new-password"
        required={!user}
        hint={`At least 10 characters.${user ? " It signs them out everywhere. Leave it empty to keep the old one." : ""}`}
        {...bind("password")}
      />
      {user && (
        <Checkbox
          label="Disabled"
          hint="They cannot sign in. The audit trail keeps their name."
          {...bind("disabled")}
        />
      )}
    </FormDialog>
  );
}

function NewKey({ onClose }: Closable) {
  const { values, bind } = useFields({ name: "", role: "VIEWER" as Role });
  const [made, setMade] = useState<{ secret: string | null }>();
  return (
    <Dialog title="New key" onClose={onClose}>
      {made ? (
        <>
          <Notice tone="warn">
            {made.secret
              ? "Copy the key now: it cannot be shown again."
              : "The key was made, but its secret was lost on the way. Revoke it and make another."}
          </Notice>
          {made.secret && <pre class="secret">{made.secret}</pre>}
          <p class="muted">
            A program sends it in the header <code>Authorization: Bearer KEY</code>.
          </p>
          <div>
            <button class="button primary" onClick={onClose}>
              Done
            </button>
          </div>
        </>
      ) : (
        <Form
          submit="Make the key"
          onCancel={onClose}
          onSubmit={() => mutate(OfficeAddKey, { input: values }).then(setMade)}
        >
          <TextField label="What it is for" required placeholder="telematics feed" {...bind("name")} />
          <RoleField {...bind("role")} />
        </Form>
      )}
    </Dialog>
  );
}
