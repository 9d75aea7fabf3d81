CREATE SCHEMA "app";
--> statement-breakpoint
CREATE TABLE "app"."account" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"name" text NOT NULL,
	"plan" text NOT NULL,
	"limit_overrides" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"is_reporter" boolean DEFAULT false NOT NULL,
	"signed_up" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "account_position_unique" UNIQUE("position")
);
--> statement-breakpoint
CREATE TABLE "app"."api_key" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"account_id" text NOT NULL,
	"hash" text NOT NULL,
	"from_settings" boolean DEFAULT false NOT NULL,
	"settings_plan" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"revoked_at" timestamp (3) with time zone,
	CONSTRAINT "api_key_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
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
	"first_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "tracked_agent_agent_key_account_id_month_pk" PRIMARY KEY("agent_key","account_id","month")
);
--> statement-breakpoint
CREATE TABLE "app"."traffic" (
	"account_id" text NOT NULL,
	"day" date NOT NULL,
	"endpoint" text NOT NULL,
	"agent_key" uuid NOT NULL,
	"level" text NOT NULL,
	"agent_id" text NOT NULL,
	"requests" bigint NOT NULL,
	"refused" bigint NOT NULL,
	CONSTRAINT "traffic_account_id_day_endpoint_agent_key_level_pk" PRIMARY KEY("account_id","day","endpoint","agent_key","level")
);
--> statement-breakpoint
CREATE TABLE "app"."idempotent_reply" (
	"owner" text NOT NULL,
	"key" text NOT NULL,
	"request_hash" text NOT NULL,
	"sealed_reply" text,
	"about" text,
	"is_final" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "idempotent_reply_owner_key_pk" PRIMARY KEY("owner","key")
);
--> statement-breakpoint
CREATE TABLE "app"."rate_window" (
	"key" text PRIMARY KEY NOT NULL,
	"ends_at" timestamp (3) with time zone NOT NULL,
	"hits" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."erc8004_log" (
	"chain_id" double precision NOT NULL,
	"sequence" double precision NOT NULL,
	"origin" text NOT NULL,
	"block_hash" text NOT NULL,
	"transaction_hash" text NOT NULL,
	"time" timestamp (3) with time zone NOT NULL,
	"agent_key" uuid NOT NULL,
	"token_id" text NOT NULL,
	"is_feedback" boolean NOT NULL,
	"address" text,
	"facts" jsonb NOT NULL,
	CONSTRAINT "erc8004_log_chain_id_sequence_pk" PRIMARY KEY("chain_id","sequence")
);
--> statement-breakpoint
CREATE TABLE "app"."erc8004_agent" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"chain_id" double precision NOT NULL,
	"token_id" text NOT NULL,
	"sequence" double precision NOT NULL,
	"registered_at" timestamp (3) with time zone,
	"updated_at" timestamp (3) with time zone NOT NULL,
	"owner" text,
	"wallet" text,
	"is_burnt" boolean NOT NULL,
	"owner_changes" jsonb NOT NULL,
	"feedback_count" integer NOT NULL,
	"revoked_count" integer NOT NULL,
	"scales" text NOT NULL,
	"uri" text,
	"file" jsonb,
	"warnings" jsonb NOT NULL,
	"read_at" timestamp (3) with time zone,
	"failures" integer NOT NULL,
	"fetch_due_at" timestamp (3) with time zone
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
	"owner_key" uuid,
	"chain_hash" text,
	"chain_stamp" text,
	"chain" jsonb,
	"is_active_on_chain" boolean,
	"chain_bar" jsonb,
	"chain_record" double precision,
	"chain_seen_at" timestamp (3) with time zone,
	"chain_counts" boolean DEFAULT true NOT NULL,
	"total" double precision DEFAULT 0 NOT NULL,
	"is_banned" boolean DEFAULT false NOT NULL,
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
	"share" double precision DEFAULT 1 NOT NULL,
	"occurred_at" timestamp (3) with time zone NOT NULL,
	"stored_at" timestamp (3) with time zone NOT NULL,
	"key_id" text,
	"fingerprint" uuid
);
--> statement-breakpoint
CREATE TABLE "app"."source" (
	"key" uuid PRIMARY KEY NOT NULL,
	"id" text NOT NULL,
	"anchor_weight" double precision,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"earned_weight" double precision DEFAULT 0 NOT NULL,
	"branch" uuid,
	"voucher_key" uuid,
	"anchor_key" uuid,
	"weight_without" jsonb,
	"changes" integer DEFAULT 0 NOT NULL,
	"changes_applied" integer DEFAULT 0 NOT NULL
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
	"vouched_at" timestamp (3) with time zone,
	CONSTRAINT "source_tally_agent_key_source_key_pk" PRIMARY KEY("agent_key","source_key")
);
--> statement-breakpoint
CREATE TABLE "app"."feedback" (
	"id" uuid PRIMARY KEY NOT NULL,
	"success" boolean NOT NULL,
	"rating" double precision NOT NULL,
	"latency_ms" double precision,
	"is_self_rating" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."fraud_entry" (
	"position" bigserial PRIMARY KEY NOT NULL,
	"type" text NOT NULL,
	"source_id" text NOT NULL,
	"agent_id" text NOT NULL,
	"by_own_side" boolean NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."rater_pattern" (
	"source_key" uuid PRIMARY KEY NOT NULL,
	"feedbacks" integer NOT NULL,
	"extremes" integer NOT NULL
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
CREATE TABLE "app"."receipt_chain" (
	"account_id" text NOT NULL,
	"agent_key" uuid NOT NULL,
	"agent_id" text NOT NULL,
	"receipts" integer NOT NULL,
	"earned" double precision NOT NULL,
	"weighted_results" double precision NOT NULL,
	"total_weight" double precision NOT NULL,
	"last_hash" text,
	"seal" text NOT NULL,
	"composite" double precision NOT NULL,
	"tier" integer NOT NULL,
	"due_at" timestamp (3) with time zone,
	CONSTRAINT "receipt_chain_account_id_agent_key_pk" PRIMARY KEY("account_id","agent_key")
);
--> statement-breakpoint
CREATE TABLE "app"."action_policy" (
	"account_id" text NOT NULL,
	"action" text NOT NULL,
	"required_tier" integer NOT NULL,
	"required_score" double precision,
	"required_autonomy" text,
	CONSTRAINT "action_policy_account_id_action_pk" PRIMARY KEY("account_id","action")
);
--> statement-breakpoint
CREATE TABLE "app"."receipt" (
	"account_id" text NOT NULL,
	"agent_key" uuid NOT NULL,
	"sequence" integer NOT NULL,
	"id" text NOT NULL,
	"action" text NOT NULL,
	"result" text NOT NULL,
	"timestamp" timestamp (3) with time zone NOT NULL,
	"previous_hash" text,
	"receipt_hash" text NOT NULL,
	"signature" text NOT NULL,
	CONSTRAINT "receipt_account_id_agent_key_sequence_pk" PRIMARY KEY("account_id","agent_key","sequence")
);
--> statement-breakpoint
CREATE TABLE "app"."trust_settings" (
	"account_id" text PRIMARY KEY NOT NULL,
	"settings" jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."used_nonce" (
	"hash" uuid PRIMARY KEY NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."name_claim" (
	"deployment" text NOT NULL,
	"kind" text NOT NULL,
	"did_hash" text NOT NULL,
	"generation" integer NOT NULL,
	"account_id" text NOT NULL,
	"write_id" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."report" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"evidence_id" uuid NOT NULL,
	"agent_id" text NOT NULL,
	"source_id" text NOT NULL,
	"reason" text NOT NULL,
	"evidence" text,
	"created_at" timestamp (3) with time zone NOT NULL,
	"dismissed_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "app"."agent_claim" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"agent_id" text NOT NULL,
	"account_id" text NOT NULL,
	"wallet" text,
	"linked_record" double precision,
	"linked_controller" text,
	"created_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."token_holding" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"owner" text,
	"wallet" text
);
--> statement-breakpoint
CREATE TABLE "app"."agent_key" (
	"key_id" text NOT NULL,
	"agent_key" uuid NOT NULL,
	"status" text NOT NULL,
	"public_key" jsonb,
	CONSTRAINT "agent_key_key_id_agent_key_pk" PRIMARY KEY("key_id","agent_key")
);
--> statement-breakpoint
CREATE TABLE "app"."config_history" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"digest" text NOT NULL,
	"changed_at" jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."profile" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"description" jsonb NOT NULL,
	"private_fields" text[] NOT NULL,
	"email" text,
	"email_verified_at" timestamp (3) with time zone,
	"email_token_hash" text,
	"email_requested_at" timestamp (3) with time zone,
	"challenges_solved" bigint DEFAULT 0 NOT NULL,
	"solving_ms" bigint DEFAULT 0 NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"updated_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."chain_write" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"deployment" text NOT NULL,
	"account_id" text,
	"function_name" text NOT NULL,
	"calldata" text NOT NULL,
	"note" text,
	"exclusive_key" text,
	"status" text DEFAULT 'queued' NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"sender" text,
	"nonce" bigint,
	"signed_transaction" text,
	"attempts" text[] DEFAULT '{}' NOT NULL,
	"signed_at" timestamp (3) with time zone,
	"transaction_hash" text,
	"block_number" bigint,
	"delay_reason" text,
	"failure" jsonb
);
--> statement-breakpoint
CREATE TABLE "app"."listing" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"tokens" text[] NOT NULL,
	"terms" jsonb NOT NULL,
	"profile" jsonb NOT NULL,
	"quality" jsonb NOT NULL,
	"merit" double precision NOT NULL,
	"is_quarantined" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."feedback_tally" (
	"agent_key" uuid NOT NULL,
	"source_key" uuid NOT NULL,
	"count" integer NOT NULL,
	"shares" double precision NOT NULL,
	"weight" double precision NOT NULL,
	"success_sum" double precision NOT NULL,
	"rating_sum" double precision NOT NULL,
	"latency_count" integer NOT NULL,
	"latency_weight" double precision NOT NULL,
	"latency_sum" double precision NOT NULL,
	"self_ratings" integer NOT NULL,
	"own_spam" integer NOT NULL,
	CONSTRAINT "feedback_tally_agent_key_source_key_pk" PRIMARY KEY("agent_key","source_key")
);
--> statement-breakpoint
CREATE TABLE "app"."standing" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"agent_id" text NOT NULL,
	"status" text NOT NULL,
	"is_manual" boolean NOT NULL,
	"reason" text,
	"since" timestamp (3) with time zone,
	"total_feedbacks" integer NOT NULL,
	"metrics" jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."challenge" (
	"id" text PRIMARY KEY NOT NULL,
	"agent_key" uuid NOT NULL,
	"seed" text NOT NULL,
	"count" integer NOT NULL,
	"issued_at" timestamp (3) with time zone NOT NULL,
	"answered_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "app"."provider" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"domain" text NOT NULL,
	"name" text NOT NULL,
	"account_id" text NOT NULL,
	"keys" jsonb NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "provider_domain_unique" UNIQUE("domain"),
	CONSTRAINT "provider_accountId_unique" UNIQUE("account_id")
);
--> statement-breakpoint
CREATE TABLE "app"."revoked_statement" (
	"id" text NOT NULL,
	"provider_id" text NOT NULL,
	CONSTRAINT "revoked_statement_id_provider_id_pk" PRIMARY KEY("id","provider_id")
);
--> statement-breakpoint
CREATE TABLE "app"."statement" (
	"id" text PRIMARY KEY NOT NULL,
	"agent_key" uuid NOT NULL,
	"provider_id" text NOT NULL,
	"signing_key_id" text NOT NULL,
	"agent_key_id" text NOT NULL,
	"claims" jsonb NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."vouch" (
	"agent_key" uuid NOT NULL,
	"provider_id" text NOT NULL,
	CONSTRAINT "vouch_agent_key_provider_id_pk" PRIMARY KEY("agent_key","provider_id")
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
ALTER TABLE "app"."api_key" ADD CONSTRAINT "api_key_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."feedback" ADD CONSTRAINT "feedback_id_evidence_id_fk" FOREIGN KEY ("id") REFERENCES "app"."evidence"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."action_policy" ADD CONSTRAINT "action_policy_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."trust_settings" ADD CONSTRAINT "trust_settings_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."name_claim" ADD CONSTRAINT "name_claim_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."name_claim" ADD CONSTRAINT "name_claim_write_id_chain_write_id_fk" FOREIGN KEY ("write_id") REFERENCES "app"."chain_write"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."agent_claim" ADD CONSTRAINT "agent_claim_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."agent_key" ADD CONSTRAINT "agent_key_agent_key_agent_claim_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_claim"("agent_key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."config_history" ADD CONSTRAINT "config_history_agent_key_agent_claim_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_claim"("agent_key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."profile" ADD CONSTRAINT "profile_agent_key_agent_claim_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_claim"("agent_key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."chain_write" ADD CONSTRAINT "chain_write_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."challenge" ADD CONSTRAINT "challenge_agent_key_profile_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."profile"("agent_key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."provider" ADD CONSTRAINT "provider_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."revoked_statement" ADD CONSTRAINT "revoked_statement_provider_id_provider_id_fk" FOREIGN KEY ("provider_id") REFERENCES "app"."provider"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."statement" ADD CONSTRAINT "statement_agent_key_profile_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."profile"("agent_key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."statement" ADD CONSTRAINT "statement_provider_id_provider_id_fk" FOREIGN KEY ("provider_id") REFERENCES "app"."provider"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."vouch" ADD CONSTRAINT "vouch_agent_key_profile_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."profile"("agent_key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."vouch" ADD CONSTRAINT "vouch_provider_id_provider_id_fk" FOREIGN KEY ("provider_id") REFERENCES "app"."provider"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."webhook_cooldown" ADD CONSTRAINT "webhook_cooldown_webhook_id_webhook_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "app"."webhook"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."webhook_delivery" ADD CONSTRAINT "webhook_delivery_message_id_webhook_message_id_fk" FOREIGN KEY ("message_id") REFERENCES "app"."webhook_message"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."webhook_message" ADD CONSTRAINT "webhook_message_webhook_id_webhook_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "app"."webhook"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."watched_agent" ADD CONSTRAINT "watched_agent_webhook_id_webhook_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "app"."webhook"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."webhook" ADD CONSTRAINT "webhook_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "api_key_account_id_position_index" ON "app"."api_key" USING btree ("account_id","position");--> statement-breakpoint
CREATE INDEX "traffic_day_index" ON "app"."traffic" USING btree ("day");--> statement-breakpoint
CREATE INDEX "idempotent_reply_created_at_index" ON "app"."idempotent_reply" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "idempotent_reply_about_index" ON "app"."idempotent_reply" USING btree ("about") WHERE "app"."idempotent_reply"."about" is not null;--> statement-breakpoint
CREATE INDEX "erc8004_log_agent_key_is_feedback_sequence_index" ON "app"."erc8004_log" USING btree ("agent_key","is_feedback","sequence");--> statement-breakpoint
CREATE INDEX "erc8004_log_agent_key_address_index" ON "app"."erc8004_log" USING btree ("agent_key","address");--> statement-breakpoint
CREATE INDEX "erc8004_agent_sequence_agent_key_index" ON "app"."erc8004_agent" USING btree ("sequence","agent_key");--> statement-breakpoint
CREATE INDEX "erc8004_agent_fetch_due_at_index" ON "app"."erc8004_agent" USING btree ("fetch_due_at") WHERE "app"."erc8004_agent"."fetch_due_at" is not null;--> statement-breakpoint
CREATE INDEX "agent_tally_ranking_index" ON "app"."agent_tally" USING btree ("total","key") WHERE "app"."agent_tally"."is_ranked";--> statement-breakpoint
CREATE INDEX "agent_tally_due_at_index" ON "app"."agent_tally" USING btree ("due_at") WHERE "app"."agent_tally"."due_at" is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "agent_tally_chain_hash_index" ON "app"."agent_tally" USING btree ("chain_hash") WHERE "app"."agent_tally"."chain_hash" is not null;--> statement-breakpoint
CREATE INDEX "evidence_history_index" ON "app"."evidence" USING btree ("agent_key","occurred_at","id","kind","event_type","details");--> statement-breakpoint
CREATE INDEX "evidence_source_key_agent_key_occurred_at_index" ON "app"."evidence" USING btree ("source_key","agent_key","occurred_at");--> statement-breakpoint
CREATE INDEX "evidence_endorsement_index" ON "app"."evidence" USING btree ("agent_key","id") WHERE "app"."evidence"."channel" = 'endorsement';--> statement-breakpoint
CREATE INDEX "evidence_export_index" ON "app"."evidence" USING btree ("source_key","id") WHERE "app"."evidence"."channel" = 'event';--> statement-breakpoint
CREATE INDEX "evidence_fingerprint_stored_at_index" ON "app"."evidence" USING btree ("fingerprint","stored_at") WHERE "app"."evidence"."fingerprint" is not null;--> statement-breakpoint
CREATE INDEX "source_branch_index" ON "app"."source" USING btree ("branch") WHERE "app"."source"."branch" is not null;--> statement-breakpoint
CREATE INDEX "source_anchor_index" ON "app"."source" USING btree ("key") WHERE "app"."source"."anchor_weight" is not null;--> statement-breakpoint
CREATE INDEX "announced_event_block_number_index" ON "app"."announced_event" USING btree ("block_number");--> statement-breakpoint
CREATE INDEX "receipt_chain_agent_key_index" ON "app"."receipt_chain" USING btree ("agent_key");--> statement-breakpoint
CREATE INDEX "receipt_chain_due_at_index" ON "app"."receipt_chain" USING btree ("due_at") WHERE "app"."receipt_chain"."due_at" is not null;--> statement-breakpoint
CREATE INDEX "receipt_account_id_timestamp_index" ON "app"."receipt" USING btree ("account_id","timestamp");--> statement-breakpoint
CREATE INDEX "used_nonce_expires_at_index" ON "app"."used_nonce" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "name_claim_did_hash_index" ON "app"."name_claim" USING btree ("did_hash");--> statement-breakpoint
CREATE INDEX "report_position_index" ON "app"."report" USING btree ("position");--> statement-breakpoint
CREATE INDEX "agent_claim_account_id_position_index" ON "app"."agent_claim" USING btree ("account_id","position");--> statement-breakpoint
CREATE UNIQUE INDEX "agent_key_one_agent_index" ON "app"."agent_key" USING btree ("key_id") WHERE "app"."agent_key"."status" = 'bound';--> statement-breakpoint
CREATE UNIQUE INDEX "agent_key_current_index" ON "app"."agent_key" USING btree ("agent_key") WHERE "app"."agent_key"."status" <> 'retired';--> statement-breakpoint
CREATE UNIQUE INDEX "profile_email_token_hash_index" ON "app"."profile" USING btree ("email_token_hash");--> statement-breakpoint
CREATE UNIQUE INDEX "chain_write_deployment_sender_nonce_index" ON "app"."chain_write" USING btree ("deployment","sender","nonce");--> statement-breakpoint
CREATE UNIQUE INDEX "chain_write_deployment_exclusive_key_index" ON "app"."chain_write" USING btree ("deployment","exclusive_key") WHERE "app"."chain_write"."exclusive_key" is not null;--> statement-breakpoint
CREATE INDEX "chain_write_position_index" ON "app"."chain_write" USING btree ("position") WHERE "app"."chain_write"."status" in ('queued', 'sent');--> statement-breakpoint
CREATE INDEX "listing_tokens_index" ON "app"."listing" USING gin ("tokens");--> statement-breakpoint
CREATE INDEX "listing_merit_agent_key_index" ON "app"."listing" USING btree ("merit","agent_key");--> statement-breakpoint
CREATE INDEX "feedback_tally_own_side_index" ON "app"."feedback_tally" USING btree ("agent_key") WHERE "app"."feedback_tally"."self_ratings" > 0;--> statement-breakpoint
CREATE INDEX "standing_quarantine_index" ON "app"."standing" USING btree ("agent_key") WHERE "app"."standing"."status" = 'quarantine';--> statement-breakpoint
CREATE INDEX "challenge_agent_key_index" ON "app"."challenge" USING btree ("agent_key");--> statement-breakpoint
CREATE INDEX "challenge_issued_at_index" ON "app"."challenge" USING btree ("issued_at");--> statement-breakpoint
CREATE INDEX "statement_agent_key_index" ON "app"."statement" USING btree ("agent_key");--> statement-breakpoint
CREATE INDEX "webhook_delivery_webhook_id_position_index" ON "app"."webhook_delivery" USING btree ("webhook_id","position");--> statement-breakpoint
CREATE INDEX "webhook_delivery_message_id_index" ON "app"."webhook_delivery" USING btree ("message_id");--> statement-breakpoint
CREATE INDEX "webhook_delivery_sent_at_index" ON "app"."webhook_delivery" USING btree ("sent_at");--> statement-breakpoint
CREATE INDEX "webhook_message_webhook_id_index" ON "app"."webhook_message" USING btree ("webhook_id");--> statement-breakpoint
CREATE INDEX "webhook_message_created_at_index" ON "app"."webhook_message" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "watched_agent_webhook_id_index" ON "app"."watched_agent" USING btree ("webhook_id");--> statement-breakpoint
CREATE INDEX "webhook_account_id_position_index" ON "app"."webhook" USING btree ("account_id","position");--> statement-breakpoint
-- Losing a minute of counts in a crash does no harm, and not logging them saves a flush on every request.
ALTER TABLE "app"."rate_window" SET UNLOGGED;
