CREATE TABLE "app"."scoped_key" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"account_id" text NOT NULL,
	"hash" text NOT NULL,
	"scope" text NOT NULL,
	"name" text NOT NULL,
	"line_id" text NOT NULL,
	"per_day" bigint,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"revoked_at" timestamp (3) with time zone,
	CONSTRAINT "scoped_key_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "app"."buyer" (
	"account_id" text PRIMARY KEY NOT NULL,
	"seen_at" timestamp (3) with time zone NOT NULL,
	"window_start" timestamp (3) with time zone NOT NULL,
	"spent" bigint DEFAULT 0 NOT NULL,
	"at_risk" bigint DEFAULT 0 NOT NULL,
	"spent_by_key" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"due_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "app"."payee" (
	"account_id" text NOT NULL,
	"key" uuid NOT NULL,
	"kind" text NOT NULL,
	"name" text NOT NULL,
	"payments" integer NOT NULL,
	"deliveries" integer NOT NULL,
	"losses" integer NOT NULL,
	"open" bigint NOT NULL,
	"delivered" bigint NOT NULL,
	"lost" bigint NOT NULL,
	"by_day" jsonb NOT NULL,
	"wallets" jsonb NOT NULL,
	"losses_in_a_row" integer NOT NULL,
	"paused_at" timestamp (3) with time zone,
	"paused_until" timestamp (3) with time zone,
	"resumed_at" timestamp (3) with time zone,
	"last_asked_at" timestamp (3) with time zone NOT NULL,
	"level" text NOT NULL,
	CONSTRAINT "payee_account_id_key_pk" PRIMARY KEY("account_id","key")
);
--> statement-breakpoint
CREATE TABLE "app"."payment" (
	"id" text PRIMARY KEY NOT NULL,
	"account_id" text NOT NULL,
	"key_id" text NOT NULL,
	"key_name" text,
	"asked_at" timestamp (3) with time zone NOT NULL,
	"seller" text NOT NULL,
	"seller_key" uuid NOT NULL,
	"url" text,
	"wallet" text,
	"agent_id" text,
	"network" text,
	"asset" text,
	"units" text,
	"amount" bigint,
	"decision" text NOT NULL,
	"reasons" jsonb NOT NULL,
	"covered" bigint NOT NULL,
	"status" text NOT NULL,
	"result" text,
	"is_charged" boolean,
	"http_status" integer,
	"transaction" text,
	"authorization" jsonb,
	"settled" bigint,
	"reported" bigint,
	"ended_at" timestamp (3) with time zone,
	"awaits_chain" boolean NOT NULL,
	"expires_at" timestamp (3) with time zone,
	"linked_id" text,
	"shared_about" text,
	"is_shared" boolean NOT NULL,
	"spent" bigint NOT NULL,
	"at_risk" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."shared_hour" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" text NOT NULL,
	"agent_id" text NOT NULL,
	"starts_at" timestamp (3) with time zone NOT NULL,
	"delivered" integer NOT NULL,
	"failed" integer NOT NULL,
	"is_due" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."spending_policy" (
	"account_id" text PRIMARY KEY NOT NULL,
	"fields" jsonb NOT NULL
);
--> statement-breakpoint
ALTER TABLE "app"."scoped_key" ADD CONSTRAINT "scoped_key_account_id_account_id_fk" FOREIGN KEY ("account_id") REFERENCES "app"."account"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "scoped_key_account_id_position_index" ON "app"."scoped_key" USING btree ("account_id","position");--> statement-breakpoint
CREATE INDEX "payee_list_index" ON "app"."payee" USING btree ("account_id","last_asked_at","key") WHERE "app"."payee"."kind" = 'seller';--> statement-breakpoint
CREATE INDEX "payment_account_id_asked_at_id_index" ON "app"."payment" USING btree ("account_id","asked_at","id");--> statement-breakpoint
CREATE INDEX "payment_account_id_status_asked_at_id_index" ON "app"."payment" USING btree ("account_id","status","asked_at","id");--> statement-breakpoint
CREATE INDEX "payment_account_id_seller_key_asked_at_id_index" ON "app"."payment" USING btree ("account_id","seller_key","asked_at","id");--> statement-breakpoint
CREATE INDEX "payment_account_id_key_id_asked_at_id_index" ON "app"."payment" USING btree ("account_id","key_id","asked_at","id");--> statement-breakpoint
CREATE INDEX "payment_waiting_index" ON "app"."payment" USING btree ("account_id","seller_key") WHERE "app"."payment"."expires_at" is not null;--> statement-breakpoint
CREATE INDEX "payment_awaits_chain_index" ON "app"."payment" USING btree ("network") WHERE "app"."payment"."awaits_chain";--> statement-breakpoint
CREATE INDEX "shared_hour_due_index" ON "app"."shared_hour" USING btree ("id") WHERE "app"."shared_hour"."is_due";