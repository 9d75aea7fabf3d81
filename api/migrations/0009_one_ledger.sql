CREATE TABLE "app"."side_member" (
	"subject_key" uuid NOT NULL,
	"member_key" uuid NOT NULL,
	"is_owner" boolean NOT NULL,
	CONSTRAINT "side_member_subject_key_member_key_pk" PRIMARY KEY("subject_key","member_key")
);
--> statement-breakpoint
CREATE TABLE "app"."tally_backlog" (
	"position" bigserial PRIMARY KEY NOT NULL,
	"agent_id" text NOT NULL,
	"source_keys" uuid[] DEFAULT '{}' NOT NULL,
	"pieces" integer DEFAULT 0 NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."domain_file" (
	"origin" text NOT NULL,
	"file" text NOT NULL,
	"named" jsonb NOT NULL,
	"tried_at" timestamp (3) with time zone NOT NULL,
	"is_unreadable" boolean NOT NULL,
	CONSTRAINT "domain_file_origin_file_pk" PRIMARY KEY("origin","file")
);
--> statement-breakpoint
ALTER TABLE "app"."account" ADD COLUMN "is_impartial" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "own_side" jsonb;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "side_keys" uuid[];--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "edition" integer;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "edition_count" integer;--> statement-breakpoint
ALTER TABLE "app"."evidence" ADD COLUMN "good_share" double precision;--> statement-breakpoint
ALTER TABLE "app"."evidence" ADD COLUMN "bad_share" double precision;--> statement-breakpoint
ALTER TABLE "app"."evidence" ADD COLUMN "is_own_side" boolean;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "is_own_side" boolean;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "summed" integer;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "grave" jsonb;--> statement-breakpoint
ALTER TABLE "app"."feedback" ADD COLUMN "mean_share" double precision;--> statement-breakpoint
ALTER TABLE "app"."standing" ADD COLUMN "cause" text;--> statement-breakpoint
CREATE INDEX "side_member_member_key_index" ON "app"."side_member" USING btree ("member_key");--> statement-breakpoint
CREATE INDEX "domain_file_tried_at_index" ON "app"."domain_file" USING btree ("tried_at");--> statement-breakpoint
CREATE INDEX "account_impartial_index" ON "app"."account" USING btree ("id") WHERE "app"."account"."is_impartial";--> statement-breakpoint
CREATE INDEX "agent_tally_edition_index" ON "app"."agent_tally" USING btree ((case when edition_count = count then edition else 0 end));--> statement-breakpoint
CREATE INDEX "agent_tally_holder_index" ON "app"."agent_tally" USING btree ("holder_key") WHERE "app"."agent_tally"."holder_key" is not null;--> statement-breakpoint
CREATE INDEX "evidence_own_side_index" ON "app"."evidence" USING btree ("stored_at") WHERE "app"."evidence"."is_own_side";--> statement-breakpoint
-- Who is on whose side, as far as the API's own tables know. Controllers follow when each record is copied anew.
INSERT INTO "app"."side_member"
WITH claim AS (SELECT c.*, t.holder_key FROM "app"."agent_claim" c LEFT JOIN "app"."agent_tally" t ON t.key = c.agent_key)
SELECT subject_key, left(encode(sha256(convert_to(member, 'utf8')), 'hex'), 32)::uuid, bool_or(is_owner) FROM (
	SELECT agent_key, unnest(ARRAY[account_id, wallet]), true FROM claim
	UNION ALL SELECT left(encode(sha256(convert_to(wallet, 'utf8')), 'hex'), 32)::uuid, account_id, true FROM claim
	UNION ALL SELECT holder_key, account_id, true FROM claim WHERE proof = 'holder'
	UNION ALL SELECT t.key, n.account_id, false FROM "app"."name_claim" n JOIN "app"."agent_tally" t ON t.chain_hash = n.did_hash WHERE n.kind = 'agent'
	UNION ALL SELECT agent_key, unnest(ARRAY[address, nullif(facts ->> 'from', '0x' || repeat('0', 40))]), true FROM "app"."erc8004_log" WHERE NOT is_feedback
) side(subject_key, member, is_owner)
WHERE subject_key IS NOT NULL AND member IS NOT NULL GROUP BY 1, 2;--> statement-breakpoint
-- Codes for what was stored only in words.
UPDATE "app"."agent_tally" SET chain_bar = chain_bar || (
	SELECT jsonb_build_object('code', code, 'trustedCode', CASE WHEN code = 'suspended' OR chain_bearing NOT IN ('own', 'first') OR (chain ->> 'isEndedByGuardian')::boolean THEN code END)
	FROM (SELECT CASE chain_bar ->> 'reason' WHEN 'is suspended on chain' THEN 'suspended' WHEN 'is decommissioned on chain' THEN 'decommissioned' ELSE 'no_delegation' END) bar(code)
) WHERE chain_bar IS NOT NULL;--> statement-breakpoint
UPDATE "app"."standing" SET cause = CASE
	WHEN reason ~ '^It has [\d.]+% fraud by its own side$' THEN 'fraudPercentage'
	WHEN reason ~ '^It has [\d.]+% self-ratings$' THEN 'selfRatingPercentage'
	WHEN reason ~ '^It has a success rate of [\d.]+%$' THEN 'successRate'
	WHEN reason ~ '^It has a mean rating of [\d.]+$' THEN 'avgRating'
	WHEN reason ~ '^It has a mean latency of \d+ ms$' THEN 'avgLatencyMs'
END WHERE status <> 'active';
