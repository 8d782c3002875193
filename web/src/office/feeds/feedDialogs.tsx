import { mutate } from "../../api/mutate";
import { OfficeDeleteFeed, type OfficeFeedFragment, OfficePollFeed, OfficeSaveFeed } from "../../generated/api";
import { FormDialog } from "../../ui/Dialog";
import { useFields } from "../../ui/Form";
import { Checkbox, NumberField, SelectField, TextField } from "../../ui/fields";
import { optionalInt } from "../../ui/format";
import type { Closable } from "../../ui/useOpen";

type OnFeed = Closable & { feed: OfficeFeedFragment };

const secretLabels = { BASIC: "Password", BEARER: "Token", OAUTH2: "Client secret" };

export function EditFeed({ feed, onClose }: Closable & { feed?: OfficeFeedFragment }) {
  const { values, bind } = useFields({
    name: feed?.name ?? "",
    url: feed?.url ?? "",
    signIn: feed?.signIn ?? "BASIC",
    username: feed?.username ?? "",
    secret: "",
    tokenUrl: feed?.tokenUrl ?? "",
    scope: feed?.scope ?? "",
    firstPage: String(feed?.firstPage ?? ""),
    everyMinutes: String(feed?.everyMinutes ?? 360),
    postClean: feed?.postClean ?? false,
    paused: feed?.paused ?? false,
  });
  const oauth = values.signIn === "OAUTH2";
  const input = {
    ...values,
    feedId: feed?.id,
    secret: values.secret || undefined,
    firstPage: optionalInt(values.firstPage),
    everyMinutes: optionalInt(values.everyMinutes),
  };
  return (
    <FormDialog
      title={feed ? `Edit ${feed.name}` : "New feed"}
      submit="Save"
      done="Saved."
      onClose={onClose}
      onSubmit={() => mutate(OfficeSaveFeed, { input })}
    >
      <div class="fields">
        <TextField wide label="Name" required {...bind("name")} />
        <TextField
          wide
          label="Address"
          required
          placeholder="https://example.com/Fleet"
          hint="Without a page number, or with {page} in its place."
          {...bind("url")}
        />
        <SelectField
          wide
          label="Sign-in"
          options={[
            ["BASIC", "User name and password"],
            ["BEARER", "Bearer token"],
            ["OAUTH2", "OAuth 2 client credentials"],
          ]}
          {...bind("signIn")}
        />
        {values.signIn !== "BEARER" && (
          <TextField label={oauth ? "Client id" : "User name"} required {...bind("username")} />
        )}
        <TextField
          label={secretLabels[values.signIn]}
          type="password"
          autoComplete="new-password"
          required={!feed}
          placeholder={feed && "As it is"}
          {...bind("secret")}
        />
        {oauth && <TextField wide label="Token address" required {...bind("tokenUrl")} />}
        {oauth && <TextField wide label="Scope" {...bind("scope")} />}
        <NumberField label="Poll every" unit="minutes" whole required {...bind("everyMinutes")} />
        <NumberField label="First page" whole placeholder="0 or 1" hint="Empty tries both." {...bind("firstPage")} />
        <Checkbox wide label="Post clean readings" hint="The rest wait in a batch." {...bind("postClean")} />
        {feed && <Checkbox wide label="Paused" {...bind("paused")} />}
      </div>
    </FormDialog>
  );
}

export const PollFeed = ({ feed, onClose }: OnFeed) => (
  <FormDialog
    title={`Poll ${feed.name} now?`}
    submit="Poll"
    done="The next poll is brought forward."
    onClose={onClose}
    onSubmit={() => mutate(OfficePollFeed, { id: feed.id })}
  >
    <p>Polls stay 15 minutes apart, or longer if the provider has asked for that.</p>
  </FormDialog>
);

export const DeleteFeed = ({ feed, onClose }: OnFeed) => (
  <FormDialog
    danger
    title={`Delete ${feed.name}?`}
    submit="Delete"
    done="Deleted."
    onClose={onClose}
    onSubmit={() => mutate(OfficeDeleteFeed, { id: feed.id })}
  >
    <p>Its batches and readings stay.</p>
  </FormDialog>
);
