/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../sdk/src/index.ts";
import { PAGE_QUERY, PublicId, ROLES } from "../../core/index.ts";
import { Card, Day, Empty, Noted, Pill, sentence, Table, Title } from "../parts/common.tsx";
import { Choice, Field, Form } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { form } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { PATHS } from "./paths.ts";

const ofOne = { audience: "admin", params: z.object({ id: PublicId }) } as const;

const Members: FC<{ staff: Schemas["StaffMember"][] }> = ({ staff }) => (
  <Table
    label="Staff"
    columns={["Name", "Role", "Since", "!Change"]}
    rows={staff.map(({ id, name, role, createdAt, revokedAt }) => [
      <Noted note={id}>
        <bdi>{name}</bdi>
      </Noted>,
      revokedAt ? <Pill>Former {role}</Pill> : <Pill tone="fair">{sentence(role)}</Pill>,
      <Day time={createdAt} />,
      <div class="actions">
        <a href={pathWith(PATHS.audit, { actor: id })}>Their acts</a>
        {!revokedAt && (
          <>
            <Form action={`${PATHS.staff}/${id}/rotate`} folded="New key">
              <p class="note">The present key, and any session of it, ends at once.</p>
              <button class="small">Replace the key</button>
            </Form>
            <Form action={`${PATHS.staff}/${id}/revoke`} folded="Revoke">
              <p class="note">Their access ends at once. The audit log keeps their name.</p>
              <button class="small danger">Revoke their access</button>
            </Form>
          </>
        )}
      </div>,
    ])}
  />
);

export const memberPages: Served[] = [
  page({
    operationId: "showStaff",
    path: PATHS.staff,
    summary: "Present and former staff",
    audience: "admin",
    menu: { group: "Staff", label: "Team" },
    query: z.object(PAGE_QUERY),
    async show({ api, query }) {
      const { staff, nextCursor } = await api.listStaff({ query });
      const content = (
        <>
          <Title text="Team">
            Give each person a key of their own, so that the audit log has their name. A moderator decides cases, and
            cannot touch accounts, weights, staff or the chain.
          </Title>
          <Card title="Add a person">
            <Form action={PATHS.staff} inRow>
              <Field label="Name" name="name" required />
              <Choice
                label="Role"
                name="role"
                value="moderator"
                options={ROLES.map((role) => [role, sentence(role)])}
              />
              <button>Make their key</button>
            </Form>
          </Card>
          <Card title="Staff, newest first">
            {staff.length > 0 ? <Members staff={staff} /> : <Empty>Nobody has a key of their own yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Team", section: "Console", content };
    },
  }),
  form({
    operationId: "submitStaff",
    path: PATHS.staff,
    summary: "Adds a member of staff",
    audience: "admin",
    fields: z.object({ name: z.string(), role: z.enum(ROLES) }),
    async submit({ api, fields }) {
      const { staff, apiKey } = await api.addStaff({ body: fields });
      return {
        notice: `${staff.name} can now sign in as ${staff.role}.`,
        secret: { label: "Their key", value: apiKey },
        to: PATHS.staff,
      };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitStaffRotation",
    path: `${PATHS.staff}/{id}/rotate`,
    summary: "Replaces a staff member's key",
    async submit({ api, caller, params }) {
      // Whoever replaces their own key needs their session for a little longer, to be shown the new one.
      const isOwn = params.id === caller.staff?.id;
      const { staff, apiKey } = await api.rotateStaffKey({ path: params, body: { overlapSeconds: isOwn ? 60 : 0 } });
      const notice = isOwn ? "Your old key and this session end in a minute." : `${staff.name} has a new key.`;
      return { notice, secret: { label: "The new key", value: apiKey } };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitStaffRevocation",
    path: `${PATHS.staff}/{id}/revoke`,
    summary: "Ends a staff member's access",
    async submit({ api, params }) {
      const { staff } = await api.revokeStaff({ path: params });
      return { notice: `${staff.name} has no access any more.` };
    },
  }),
];
