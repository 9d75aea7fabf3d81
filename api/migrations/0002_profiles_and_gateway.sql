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
ALTER TABLE "app"."tracked_agent" ADD COLUMN "first_at" timestamp (3) with time zone DEFAULT now() NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."idempotent_reply" ADD COLUMN "about" text;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "chain_record" double precision;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "chain_seen_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "chain_counts" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."source" ADD COLUMN "created_at" timestamp (3) with time zone DEFAULT now() NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."action_policy" ADD CONSTRAINT "action_policy_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."trust_settings" ADD CONSTRAINT "trust_settings_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."agent_claim" ADD CONSTRAINT "agent_claim_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."agent_key" ADD CONSTRAINT "agent_key_agent_key_agent_claim_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_claim"("agent_key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."config_history" ADD CONSTRAINT "config_history_agent_key_agent_claim_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_claim"("agent_key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."profile" ADD CONSTRAINT "profile_agent_key_agent_claim_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_claim"("agent_key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."challenge" ADD CONSTRAINT "challenge_agent_key_profile_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."profile"("agent_key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."provider" ADD CONSTRAINT "provider_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."revoked_statement" ADD CONSTRAINT "revoked_statement_provider_id_provider_id_fk" FOREIGN KEY ("provider_id") REFERENCES "app"."provider"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."statement" ADD CONSTRAINT "statement_agent_key_profile_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."profile"("agent_key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."statement" ADD CONSTRAINT "statement_provider_id_provider_id_fk" FOREIGN KEY ("provider_id") REFERENCES "app"."provider"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."vouch" ADD CONSTRAINT "vouch_agent_key_profile_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."profile"("agent_key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."vouch" ADD CONSTRAINT "vouch_provider_id_provider_id_fk" FOREIGN KEY ("provider_id") REFERENCES "app"."provider"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "traffic_day_index" ON "app"."traffic" USING btree ("day");--> statement-breakpoint
CREATE INDEX "receipt_chain_agent_key_index" ON "app"."receipt_chain" USING btree ("agent_key");--> statement-breakpoint
CREATE INDEX "receipt_chain_due_at_index" ON "app"."receipt_chain" USING btree ("due_at") WHERE "app"."receipt_chain"."due_at" is not null;--> statement-breakpoint
CREATE INDEX "receipt_account_id_timestamp_index" ON "app"."receipt" USING btree ("account_id","timestamp");--> statement-breakpoint
CREATE INDEX "used_nonce_expires_at_index" ON "app"."used_nonce" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "report_position_index" ON "app"."report" USING btree ("position");--> statement-breakpoint
CREATE INDEX "agent_claim_account_id_position_index" ON "app"."agent_claim" USING btree ("account_id","position");--> statement-breakpoint
CREATE UNIQUE INDEX "agent_key_one_agent_index" ON "app"."agent_key" USING btree ("key_id") WHERE "app"."agent_key"."status" = 'bound';--> statement-breakpoint
CREATE UNIQUE INDEX "agent_key_current_index" ON "app"."agent_key" USING btree ("agent_key") WHERE "app"."agent_key"."status" <> 'retired';--> statement-breakpoint
CREATE UNIQUE INDEX "profile_email_token_hash_index" ON "app"."profile" USING btree ("email_token_hash");--> statement-breakpoint
CREATE INDEX "challenge_agent_key_index" ON "app"."challenge" USING btree ("agent_key");--> statement-breakpoint
CREATE INDEX "challenge_issued_at_index" ON "app"."challenge" USING btree ("issued_at");--> statement-breakpoint
CREATE INDEX "statement_agent_key_index" ON "app"."statement" USING btree ("agent_key");--> statement-breakpoint
CREATE INDEX "idempotent_reply_about_index" ON "app"."idempotent_reply" USING btree ("about") WHERE "app"."idempotent_reply"."about" is not null;--> statement-breakpoint
CREATE INDEX "evidence_endorsement_index" ON "app"."evidence" USING btree ("agent_key","id") WHERE "app"."evidence"."channel" = 'endorsement';