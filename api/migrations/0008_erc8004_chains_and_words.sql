CREATE TABLE "app"."erc8004_chain" (
	"chain_id" double precision PRIMARY KEY NOT NULL,
	"place" integer,
	"name" text NOT NULL,
	"identity" text NOT NULL,
	"reputation" text,
	"start_block" double precision NOT NULL,
	"confirmations" integer NOT NULL,
	"origin" text,
	"block" double precision,
	"block_hash" text,
	"first_token" text,
	"head_block" double precision,
	"blocks_per_second" double precision,
	"fresh_until" timestamp (3) with time zone,
	"problem" text
);
--> statement-breakpoint
CREATE TABLE "app"."erc8004_named_token" (
	"host" text NOT NULL,
	"token" text NOT NULL,
	CONSTRAINT "erc8004_named_token_host_token_pk" PRIMARY KEY("host","token")
);
--> statement-breakpoint
CREATE TABLE "app"."erc8004_host" (
	"host" text PRIMARY KEY NOT NULL,
	"paused_until" timestamp (3) with time zone,
	"origin" text,
	"due_at" timestamp (3) with time zone,
	"asked_at" timestamp (3) with time zone,
	"failures" integer DEFAULT 0 NOT NULL,
	"validators" jsonb
);
--> statement-breakpoint
CREATE TABLE "app"."listing_text" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"source" uuid NOT NULL,
	"text_key" uuid NOT NULL,
	"is_copy" boolean NOT NULL,
	"words" "tsvector" NOT NULL
);
--> statement-breakpoint
ALTER TABLE "app"."erc8004_agent" ADD COLUMN "file_host" text;--> statement-breakpoint
ALTER TABLE "app"."erc8004_agent" ADD COLUMN "file_source" jsonb;--> statement-breakpoint
ALTER TABLE "app"."erc8004_agent" ADD COLUMN "stage" text;--> statement-breakpoint
ALTER TABLE "app"."erc8004_agent" ADD COLUMN "asked_domains" text[];--> statement-breakpoint
ALTER TABLE "app"."erc8004_agent" ADD COLUMN "proven_domains" text[];--> statement-breakpoint
ALTER TABLE "app"."listing" ADD COLUMN "tools" text[];--> statement-breakpoint
ALTER TABLE "app"."erc8004_named_token" ADD CONSTRAINT "erc8004_named_token_host_erc8004_host_host_fk" FOREIGN KEY ("host") REFERENCES "app"."erc8004_host"("host") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."listing_text" ADD CONSTRAINT "listing_text_agent_key_listing_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."listing"("agent_key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "erc8004_host_due_at_index" ON "app"."erc8004_host" USING btree ("due_at") WHERE "app"."erc8004_host"."due_at" is not null;--> statement-breakpoint
CREATE INDEX "listing_text_originals_index" ON "app"."listing_text" USING gin ("words") WITH (gin_pending_list_limit=128) WHERE not "app"."listing_text"."is_copy";--> statement-breakpoint
CREATE INDEX "listing_text_copies_index" ON "app"."listing_text" USING gin ("words") WITH (gin_pending_list_limit=128) WHERE "app"."listing_text"."is_copy";--> statement-breakpoint
CREATE INDEX "listing_text_text_key_index" ON "app"."listing_text" USING btree ("text_key") WHERE not "app"."listing_text"."is_copy";--> statement-breakpoint
CREATE INDEX "erc8004_agent_provenDomain_index" ON "app"."erc8004_agent" USING btree (coalesce(registered_at, '1970-01-01 00:00Z'::timestamptz),"sequence","agent_key") WHERE cardinality(proven_domains) > 0;--> statement-breakpoint
CREATE INDEX "erc8004_agent_file_host_fetch_due_at_index" ON "app"."erc8004_agent" USING btree ("file_host","fetch_due_at") WHERE "app"."erc8004_agent"."file_host" is not null;--> statement-breakpoint
CREATE INDEX "erc8004_agent_unsettled_index" ON "app"."erc8004_agent" USING btree ("agent_key") WHERE (stage is null or stage = 'read' or (fetch_due_at is not null and file_host is null));--> statement-breakpoint
CREATE INDEX "erc8004_agent_asked_domains_index" ON "app"."erc8004_agent" USING gin ("asked_domains") WHERE "app"."erc8004_agent"."asked_domains" is not null;--> statement-breakpoint
CREATE INDEX "listing_well_judged_index" ON "app"."listing" USING btree (coalesce("grade", 3),"merit") WHERE "app"."listing"."grade" > 3;--> statement-breakpoint
CREATE VIEW "app"."erc8004_event" AS (select sequence, origin, block_hash, transaction_hash, floor(extract(epoch from time))::float8 as time, token_id, address, facts from app.erc8004_log where chain_id = (select min(chain_id) from app.erc8004_chain where place = 0) and facts ->> 'name' <> 'ResponseAppended');