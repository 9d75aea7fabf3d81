CREATE TABLE "app"."erc8004_value" (
	"agent_key" uuid NOT NULL,
	"tag" text NOT NULL,
	"value" numeric NOT NULL,
	"count" integer NOT NULL,
	CONSTRAINT "erc8004_value_agent_key_tag_value_pk" PRIMARY KEY("agent_key","tag","value")
);
--> statement-breakpoint
CREATE TABLE "app"."erc8004_review" (
	"agent_key" uuid NOT NULL,
	"source_key" uuid NOT NULL,
	"chain_id" double precision NOT NULL,
	"address" text NOT NULL,
	"first_at" timestamp (3) with time zone NOT NULL,
	"count" integer NOT NULL,
	"standing" integer NOT NULL,
	"scored" integer NOT NULL,
	"bad" integer NOT NULL,
	"self_ratings" integer NOT NULL,
	CONSTRAINT "erc8004_review_agent_key_source_key_pk" PRIMARY KEY("agent_key","source_key")
);
--> statement-breakpoint
CREATE TABLE "app"."erc8004_tag_use" (
	"tag" text NOT NULL,
	"source_key" uuid NOT NULL,
	"count" integer NOT NULL,
	CONSTRAINT "erc8004_tag_use_tag_source_key_pk" PRIMARY KEY("tag","source_key")
);
--> statement-breakpoint
DROP INDEX "app"."erc8004_log_agent_key_address_index";--> statement-breakpoint
DROP INDEX "app"."erc8004_agent_sequence_agent_key_index";--> statement-breakpoint
ALTER TABLE "app"."erc8004_log" ADD COLUMN "is_revoked" boolean;--> statement-breakpoint
ALTER TABLE "app"."erc8004_log" ADD COLUMN "rating" double precision;--> statement-breakpoint
ALTER TABLE "app"."erc8004_log" ADD COLUMN "is_self_rating" boolean;--> statement-breakpoint
CREATE INDEX "erc8004_value_tag_value_index" ON "app"."erc8004_value" USING btree ("tag","value");--> statement-breakpoint
CREATE INDEX "erc8004_review_source_key_index" ON "app"."erc8004_review" USING btree ("source_key");--> statement-breakpoint
CREATE INDEX "erc8004_log_feedback_index" ON "app"."erc8004_log" USING btree ("agent_key","address",("facts" ->> 'index'));--> statement-breakpoint
CREATE INDEX "erc8004_log_vote_index" ON "app"."erc8004_log" USING btree ("agent_key","address",("facts" ->> 'tag1'),"sequence") WHERE "app"."erc8004_log"."rating" is not null;--> statement-breakpoint
CREATE INDEX "erc8004_agent_newest_index" ON "app"."erc8004_agent" USING btree (coalesce(registered_at, '1970-01-01 00:00Z'::timestamptz),"sequence","agent_key") WHERE true;--> statement-breakpoint
CREATE INDEX "erc8004_agent_mcp_index" ON "app"."erc8004_agent" USING btree (coalesce(registered_at, '1970-01-01 00:00Z'::timestamptz),"sequence","agent_key") WHERE file @? '$.services[*] ? (@.name like_regex "^mcp([^a-z0-9]|$)" flag "i")';--> statement-breakpoint
CREATE INDEX "erc8004_agent_a2a_index" ON "app"."erc8004_agent" USING btree (coalesce(registered_at, '1970-01-01 00:00Z'::timestamptz),"sequence","agent_key") WHERE file @? '$.services[*] ? (@.name like_regex "^a2a([^a-z0-9]|$)" flag "i")';--> statement-breakpoint
CREATE INDEX "erc8004_agent_x402_index" ON "app"."erc8004_agent" USING btree (coalesce(registered_at, '1970-01-01 00:00Z'::timestamptz),"sequence","agent_key") WHERE file @> '{"x402Support": true}';--> statement-breakpoint
CREATE INDEX "erc8004_agent_reviewed_index" ON "app"."erc8004_agent" USING btree (coalesce(registered_at, '1970-01-01 00:00Z'::timestamptz),"sequence","agent_key") WHERE feedback_count > revoked_count;--> statement-breakpoint
CREATE INDEX "erc8004_agent_owner_index" ON "app"."erc8004_agent" USING btree ("owner");--> statement-breakpoint
CREATE INDEX "erc8004_agent_wallet_index" ON "app"."erc8004_agent" USING btree ("wallet");