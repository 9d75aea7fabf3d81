CREATE TABLE "app"."audit_entry" (
	"position" bigserial PRIMARY KEY NOT NULL,
	"key_id" text NOT NULL,
	"action" text NOT NULL,
	"details" jsonb NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."check_usage" (
	"account_id" text NOT NULL,
	"month" text NOT NULL,
	"checks" bigint NOT NULL,
	"last_granted" integer NOT NULL,
	CONSTRAINT "check_usage_account_id_month_pk" PRIMARY KEY("account_id","month")
);
--> statement-breakpoint
CREATE TABLE "app"."event_usage" (
	"account_id" text NOT NULL,
	"month" text NOT NULL,
	"events" bigint NOT NULL,
	"agents" integer NOT NULL,
	CONSTRAINT "event_usage_account_id_month_pk" PRIMARY KEY("account_id","month")
);
--> statement-breakpoint
CREATE TABLE "app"."tracked_agent" (
	"agent_key" uuid NOT NULL,
	"account_id" text NOT NULL,
	"month" text NOT NULL,
	CONSTRAINT "tracked_agent_agent_key_account_id_month_pk" PRIMARY KEY("agent_key","account_id","month")
);
--> statement-breakpoint
CREATE TABLE "app"."agent_tally" (
	"key" uuid PRIMARY KEY NOT NULL,
	"id" text NOT NULL,
	"count" integer DEFAULT 0 NOT NULL,
	"positive" integer DEFAULT 0 NOT NULL,
	"neutral" integer DEFAULT 0 NOT NULL,
	"negative" integer DEFAULT 0 NOT NULL,
	"window_start" timestamp (3) with time zone NOT NULL,
	"oldest_in_window" timestamp (3) with time zone,
	"ledger_sum" double precision DEFAULT 0 NOT NULL,
	"support" double precision DEFAULT 0 NOT NULL,
	"incident_at" timestamp (3) with time zone,
	"chain_hash" text,
	"chain_stamp" text,
	"chain" jsonb,
	"is_active_on_chain" boolean,
	"total" double precision DEFAULT 0 NOT NULL,
	"is_ranked" boolean DEFAULT false NOT NULL,
	"observed_score" integer DEFAULT 50 NOT NULL,
	"due_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "app"."evidence" (
	"id" uuid PRIMARY KEY NOT NULL,
	"agent_key" uuid NOT NULL,
	"source_key" uuid NOT NULL,
	"channel" text NOT NULL,
	"kind" text NOT NULL,
	"event_type" text NOT NULL,
	"details" text,
	"points" double precision NOT NULL,
	"weight" double precision NOT NULL,
	"occurred_at" timestamp (3) with time zone NOT NULL,
	"stored_at" timestamp (3) with time zone NOT NULL,
	"key_id" text,
	"fingerprint" uuid
);
--> statement-breakpoint
CREATE TABLE "app"."source" (
	"key" uuid PRIMARY KEY NOT NULL,
	"id" text NOT NULL,
	"anchor_weight" double precision
);
--> statement-breakpoint
CREATE TABLE "app"."source_tally" (
	"agent_key" uuid NOT NULL,
	"source_key" uuid NOT NULL,
	"count" integer NOT NULL,
	"positive" integer DEFAULT 0 NOT NULL,
	"neutral" integer DEFAULT 0 NOT NULL,
	"negative" integer DEFAULT 0 NOT NULL,
	"sum" double precision NOT NULL,
	"mass" double precision NOT NULL,
	"last_at" timestamp (3) with time zone NOT NULL,
	"weight" double precision NOT NULL,
	"contribution" double precision NOT NULL,
	"support" double precision NOT NULL,
	CONSTRAINT "source_tally_agent_key_source_key_pk" PRIMARY KEY("agent_key","source_key")
);
--> statement-breakpoint
CREATE TABLE "app"."announced_event" (
	"deployment" text NOT NULL,
	"identity" text NOT NULL,
	"block_number" bigint NOT NULL,
	CONSTRAINT "announced_event_deployment_identity_pk" PRIMARY KEY("deployment","identity")
);
--> statement-breakpoint
CREATE TABLE "app"."followed_chain" (
	"is_only_row" boolean PRIMARY KEY DEFAULT true NOT NULL,
	"deployment" text NOT NULL,
	"block_number" bigint NOT NULL,
	"sequence" double precision NOT NULL,
	"block_hash" text
);
--> statement-breakpoint
CREATE TABLE "app"."webhook_cooldown" (
	"webhook_id" text NOT NULL,
	"agent_key" uuid NOT NULL,
	"fired_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "webhook_cooldown_webhook_id_agent_key_pk" PRIMARY KEY("webhook_id","agent_key")
);
--> statement-breakpoint
CREATE TABLE "app"."webhook_delivery" (
	"position" bigserial PRIMARY KEY NOT NULL,
	"webhook_id" text NOT NULL,
	"message_id" text NOT NULL,
	"sent_at" timestamp (3) with time zone NOT NULL,
	"status" integer NOT NULL,
	"error" text,
	"next_attempt_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "app"."webhook_message" (
	"id" text PRIMARY KEY NOT NULL,
	"webhook_id" text NOT NULL,
	"type" text NOT NULL,
	"agent_id" text NOT NULL,
	"score" integer NOT NULL,
	"body" text NOT NULL,
	"turn" integer NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."watched_agent" (
	"agent_key" uuid NOT NULL,
	"webhook_id" text NOT NULL,
	CONSTRAINT "watched_agent_agent_key_webhook_id_pk" PRIMARY KEY("agent_key","webhook_id")
);
--> statement-breakpoint
CREATE TABLE "app"."webhook" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"account_id" text NOT NULL,
	"url" text NOT NULL,
	"threshold" double precision,
	"events" text[] NOT NULL,
	"agent_ids" text[],
	"sealed_secret" text NOT NULL,
	"enabled" boolean DEFAULT true NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
DROP INDEX "app"."api_key_account_id_index";--> statement-breakpoint
ALTER TABLE "app"."account" ADD COLUMN "limit_overrides" jsonb DEFAULT '{}'::jsonb NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."account" ADD COLUMN "signed_up" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."api_key" ADD COLUMN "position" bigserial NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."api_key" ADD COLUMN "settings_plan" text;--> statement-breakpoint
ALTER TABLE "app"."webhook_cooldown" ADD CONSTRAINT "webhook_cooldown_webhook_id_webhook_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "app"."webhook"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."webhook_delivery" ADD CONSTRAINT "webhook_delivery_message_id_webhook_message_id_fk" FOREIGN KEY ("message_id") REFERENCES "app"."webhook_message"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."webhook_message" ADD CONSTRAINT "webhook_message_webhook_id_webhook_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "app"."webhook"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."watched_agent" ADD CONSTRAINT "watched_agent_webhook_id_webhook_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "app"."webhook"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."webhook" ADD CONSTRAINT "webhook_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "agent_tally_ranking_index" ON "app"."agent_tally" USING btree ("total","key") WHERE "app"."agent_tally"."is_ranked";--> statement-breakpoint
CREATE INDEX "agent_tally_due_at_index" ON "app"."agent_tally" USING btree ("due_at") WHERE "app"."agent_tally"."due_at" is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "agent_tally_chain_hash_index" ON "app"."agent_tally" USING btree ("chain_hash") WHERE "app"."agent_tally"."chain_hash" is not null;--> statement-breakpoint
CREATE INDEX "evidence_agent_key_occurred_at_id_index" ON "app"."evidence" USING btree ("agent_key","occurred_at","id");--> statement-breakpoint
CREATE INDEX "evidence_source_key_agent_key_occurred_at_index" ON "app"."evidence" USING btree ("source_key","agent_key","occurred_at");--> statement-breakpoint
CREATE INDEX "evidence_export_index" ON "app"."evidence" USING btree ("source_key","id") WHERE "app"."evidence"."channel" = 'event';--> statement-breakpoint
CREATE INDEX "evidence_fingerprint_stored_at_index" ON "app"."evidence" USING btree ("fingerprint","stored_at") WHERE "app"."evidence"."fingerprint" is not null;--> statement-breakpoint
CREATE INDEX "announced_event_block_number_index" ON "app"."announced_event" USING btree ("block_number");--> statement-breakpoint
CREATE INDEX "webhook_delivery_webhook_id_position_index" ON "app"."webhook_delivery" USING btree ("webhook_id","position");--> statement-breakpoint
CREATE INDEX "webhook_delivery_message_id_index" ON "app"."webhook_delivery" USING btree ("message_id");--> statement-breakpoint
CREATE INDEX "webhook_message_webhook_id_index" ON "app"."webhook_message" USING btree ("webhook_id");--> statement-breakpoint
CREATE INDEX "webhook_message_created_at_index" ON "app"."webhook_message" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "watched_agent_webhook_id_index" ON "app"."watched_agent" USING btree ("webhook_id");--> statement-breakpoint
CREATE INDEX "webhook_account_id_position_index" ON "app"."webhook" USING btree ("account_id","position");--> statement-breakpoint
CREATE INDEX "api_key_account_id_position_index" ON "app"."api_key" USING btree ("account_id","position");--> statement-breakpoint
-- Losing a minute of counts in a crash does no harm, and not logging them saves a flush on every request.
ALTER TABLE "app"."rate_window" SET UNLOGGED;
