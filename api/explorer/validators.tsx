/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Page } from "../core/index.ts";
import type { Validator } from "../registry/index.ts";
import { Card, Day, Empty, sentence, Table } from "./parts/common.tsx";
import { Pager } from "./parts/pager.tsx";

export const Validators: FC<Page<Validator>> = ({ items, nextCursor }) => (
  <>
    <section class="title">
      <h1>Validators</h1>
      <p class="lead">
        Only those that the registry's curator has listed can give audits, certificates and ratings on chain.
      </p>
    </section>
    <Card title="Listed now">
      {items.length > 0 ? (
        <Table
          label="Validators"
          columns={["Validator", "Type", "Attests through", "Listed"]}
          rows={items.map(({ name, validatorDid, type, address, contractAddress, addedAt }) => [
            <span class="who">
              <bdi>{name}</bdi> <code>{validatorDid}</code>
            </span>,
            sentence(type),
            <span class="who">
              {address ? "A wallet" : "A hook contract"} <code>{address ?? contractAddress}</code>
            </span>,
            <Day time={addedAt} />,
          ])}
        />
      ) : (
        <Empty>The curator has listed none yet.</Empty>
      )}
      <Pager next={nextCursor} />
    </Card>
  </>
);
