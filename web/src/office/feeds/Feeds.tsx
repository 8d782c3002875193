import { useQuery } from "../../api/useQuery";
import { type OfficeFeedFragment, OfficeFeeds } from "../../generated/api";
import { dateTime } from "../../ui/format";
import { Badge, Card, Facts, Menu, Page } from "../../ui/layout";
import { Empty, Loaded, Notice } from "../../ui/states";
import { useOpen } from "../../ui/useOpen";
import { DeleteFeed, EditFeed, PollFeed } from "./feedDialogs";
import "../webhooks/webhooks.css";

export function Feeds() {
  const open = useOpen();
  const query = useQuery(OfficeFeeds, {}, { poll: 2000 });
  return (
    <Page
      narrow
      title="Feeds"
      subtitle="Hours and distances that come from telematics providers by themselves."
      actions={
        <button class="button primary" onClick={open(EditFeed, {})}>
          New feed
        </button>
      }
    >
      <Loaded query={query}>
        {({ telematicsFeeds }) =>
          telematicsFeeds.length > 0 ? (
            telematicsFeeds.map((feed) => <FeedCard key={feed.id} feed={feed} />)
          ) : (
            <Card>
              <Empty title="No feeds yet">Ask your provider for its ISO 15143-3 address and credentials.</Empty>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}

function FeedCard({ feed }: { feed: OfficeFeedFragment }) {
  const open = useOpen();
  const actions = (
    <Menu
      label="Feed"
      about={feed.name}
      items={[
        !feed.paused && ["Poll now", open(PollFeed, { feed })],
        ["Edit", open(EditFeed, { feed })],
        ["Delete", open(DeleteFeed, { feed })],
      ]}
    />
  );
  return (
    <Card title={feed.name} actions={actions}>
      {feed.fault && (
        <Notice tone="bad">
          {dateTime(feed.faultAt)}: {feed.fault}
        </Notice>
      )}
      <Facts
        items={[
          ["Address", <span class="webhook-address">{feed.url}</span>],
          ["Last success", feed.lastSuccessAt ? dateTime(feed.lastSuccessAt) : "Never"],
          ["Next poll", feed.paused ? <Badge tone="warn">Paused</Badge> : dateTime(feed.nextPollAt)],
          ["Clean readings", feed.postClean ? "Post by themselves" : "Wait in their batch"],
          ["Last batch", feed.lastBatchId && <a href={`/batches/${feed.lastBatchId}`}>Batch {feed.lastBatchId}</a>],
        ]}
      />
    </Card>
  );
}
