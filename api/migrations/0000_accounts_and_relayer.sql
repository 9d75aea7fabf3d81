CREATE SCHEMA "app";
--> statement-breakpoint
CREATE TABLE "app"."account" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"name" text NOT NULL,
	"plan" text NOT NULL,
	"is_reporter" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "account_position_unique" UNIQUE("position")
);
--> statement-breakpoint
CREATE TABLE "app"."api_key" (
	"id" text PRIMARY KEY NOT NULL,
	"account_id" text NOT NULL,
	"hash" text NOT NULL,
	"from_settings" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"revoked_at" timestamp (3) with time zone,
	CONSTRAINT "api_key_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "app"."idempotent_reply" (
	"owner" text NOT NULL,
	"key" text NOT NULL,
	"request_hash" text NOT NULL,
	"sealed_reply" text,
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
CREATE TABLE "app"."name_claim" (
	"deployment" text NOT NULL,
	"kind" text NOT NULL,
	"did_hash" text NOT NULL,
	"generation" integer NOT NULL,
	"account_id" text NOT NULL,
	"write_id" text NOT NULL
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
ALTER TABLE "app"."api_key" ADD CONSTRAINT "api_key_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."name_claim" ADD CONSTRAINT "name_claim_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."name_claim" ADD CONSTRAINT "name_claim_write_id_chain_write_id_fk" FOREIGN KEY ("write_id") REFERENCES "app"."chain_write"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."chain_write" ADD CONSTRAINT "chain_write_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "api_key_account_id_index" ON "app"."api_key" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "idempotent_reply_created_at_index" ON "app"."idempotent_reply" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "name_claim_did_hash_index" ON "app"."name_claim" USING btree ("did_hash");--> statement-breakpoint
CREATE UNIQUE INDEX "chain_write_deployment_sender_nonce_index" ON "app"."chain_write" USING btree ("deployment","sender","nonce");--> statement-breakpoint
CREATE UNIQUE INDEX "chain_write_deployment_exclusive_key_index" ON "app"."chain_write" USING btree ("deployment","exclusive_key") WHERE "app"."chain_write"."exclusive_key" is not null;--> statement-breakpoint
CREATE INDEX "chain_write_position_index" ON "app"."chain_write" USING btree ("position") WHERE "app"."chain_write"."status" in ('queued', 'sent');