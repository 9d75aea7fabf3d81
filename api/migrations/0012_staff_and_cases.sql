CREATE TABLE "app"."dispute" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"evidence_id" uuid NOT NULL,
	"disputed" jsonb NOT NULL,
	"agent_id" text NOT NULL,
	"account_id" text NOT NULL,
	"reason" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"status" text DEFAULT 'open' NOT NULL,
	"decision_reason" text,
	"decided_at" timestamp (3) with time zone,
	"void_id" text
);
--> statement-breakpoint
CREATE TABLE "app"."evidence_reply" (
	"evidence_id" uuid PRIMARY KEY NOT NULL,
	"agent_key" uuid NOT NULL,
	"account_id" text NOT NULL,
	"text" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."verdict_change" (
	"agent_key" uuid NOT NULL,
	"sequence" integer NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"previous_level" text,
	"level" text NOT NULL,
	"findings" jsonb NOT NULL,
	CONSTRAINT "verdict_change_agent_key_sequence_pk" PRIMARY KEY("agent_key","sequence")
);
--> statement-breakpoint
CREATE TABLE "app"."evidence_void" (
	"id" text PRIMARY KEY NOT NULL,
	"position" bigserial NOT NULL,
	"scope" text NOT NULL,
	"evidence_id" uuid,
	"source_id" text,
	"source_key" uuid,
	"span_from" timestamp (3) with time zone,
	"span_to" timestamp (3) with time zone,
	"span_time" text,
	"imported_at" timestamp (3) with time zone,
	"pieces" integer DEFAULT 0 NOT NULL,
	"agents" integer DEFAULT 0 NOT NULL,
	"agent_id" text,
	"bears_on_weights" boolean DEFAULT false NOT NULL,
	"reason" text,
	"created_by" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"undo_reason" text,
	"undone_by" text,
	"undone_at" timestamp (3) with time zone,
	CONSTRAINT "evidence_void_position_unique" UNIQUE("position")
);
--> statement-breakpoint
CREATE TABLE "app"."voided_evidence" (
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
	"fingerprint" uuid,
	"good_share" double precision,
	"bad_share" double precision,
	"is_own_side" boolean,
	"void_id" text NOT NULL,
	"agent_id" text NOT NULL,
	"feedback" jsonb
);
--> statement-breakpoint
ALTER TABLE "app"."audit_entry" ADD COLUMN "actor_id" text DEFAULT 'acct_admin' NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."audit_entry" ADD COLUMN "actor_name" text DEFAULT 'Admin' NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."audit_entry" ADD COLUMN "subject_type" text;--> statement-breakpoint
ALTER TABLE "app"."audit_entry" ADD COLUMN "subject_id" text;--> statement-breakpoint
ALTER TABLE "app"."audit_entry" ADD COLUMN "agent_id" text;--> statement-breakpoint
ALTER TABLE "app"."report" ADD COLUMN "upheld_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "app"."report" ADD COLUMN "decision_reason" text;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "verdict_sequence" integer;--> statement-breakpoint
ALTER TABLE "app"."tally_backlog" ADD COLUMN "feedbacks" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "app"."webhook" ADD COLUMN "dead_since" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "app"."verdict_change" ADD CONSTRAINT "verdict_change_agent_key_agent_tally_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_tally"("key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "dispute_status_position_index" ON "app"."dispute" USING btree ("status","position");--> statement-breakpoint
CREATE INDEX "dispute_account_id_position_index" ON "app"."dispute" USING btree ("account_id","position");--> statement-breakpoint
CREATE INDEX "dispute_evidence_id_position_index" ON "app"."dispute" USING btree ("evidence_id","position");--> statement-breakpoint
CREATE UNIQUE INDEX "dispute_open_index" ON "app"."dispute" USING btree ("account_id","evidence_id") WHERE "app"."dispute"."status" = 'open';--> statement-breakpoint
CREATE INDEX "dispute_inbox_index" ON "app"."dispute" USING btree ("created_at") WHERE "app"."dispute"."status" = 'open';--> statement-breakpoint
CREATE INDEX "evidence_reply_agent_index" ON "app"."evidence_reply" USING btree ("agent_key","account_id","created_at","evidence_id");--> statement-breakpoint
CREATE INDEX "voided_evidence_void_id_occurred_at_id_index" ON "app"."voided_evidence" USING btree ("void_id","occurred_at","id");--> statement-breakpoint
CREATE INDEX "voided_evidence_agent_key_occurred_at_id_index" ON "app"."voided_evidence" USING btree ("agent_key","occurred_at","id");--> statement-breakpoint
CREATE INDEX "voided_evidence_export_index" ON "app"."voided_evidence" USING btree ("source_key","id") WHERE "app"."voided_evidence"."channel" = 'event';--> statement-breakpoint
CREATE INDEX "voided_evidence_fingerprint_index" ON "app"."voided_evidence" USING btree ("fingerprint") WHERE "app"."voided_evidence"."fingerprint" is not null;--> statement-breakpoint
CREATE INDEX "audit_entry_created_at_position_index" ON "app"."audit_entry" USING btree ("created_at","position");--> statement-breakpoint
CREATE INDEX "audit_entry_actor_id_created_at_position_index" ON "app"."audit_entry" USING btree ("actor_id","created_at","position");--> statement-breakpoint
CREATE INDEX "audit_entry_actor_name_created_at_position_index" ON "app"."audit_entry" USING btree ("actor_name","created_at","position");--> statement-breakpoint
CREATE INDEX "audit_entry_action_created_at_position_index" ON "app"."audit_entry" USING btree ("action","created_at","position");--> statement-breakpoint
CREATE INDEX "audit_entry_agent_id_created_at_position_index" ON "app"."audit_entry" USING btree ("agent_id","created_at","position");--> statement-breakpoint
CREATE INDEX "scoped_key_staff_index" ON "app"."scoped_key" USING btree ("line_id","position") WHERE "app"."scoped_key"."scope" <> 'pay';--> statement-breakpoint
CREATE INDEX "name_claim_account_id_did_hash_index" ON "app"."name_claim" USING btree ("account_id","did_hash");--> statement-breakpoint
CREATE INDEX "report_status_index" ON "app"."report" USING btree ((case when dismissed_at is not null then 'dismissed' when upheld_at is not null then 'upheld' else 'open' end),"position");--> statement-breakpoint
CREATE INDEX "report_inbox_index" ON "app"."report" USING btree ((case when dismissed_at is not null then 'dismissed' when upheld_at is not null then 'upheld' else 'open' end),"created_at");--> statement-breakpoint
CREATE INDEX "standing_restraint_index" ON "app"."standing" USING btree ("status","since","agent_key") WHERE "app"."standing"."status" <> 'active';--> statement-breakpoint
CREATE INDEX "webhook_dead_since_index" ON "app"."webhook" USING btree ("dead_since") WHERE "app"."webhook"."dead_since" is not null;--> statement-breakpoint
-- Earlier entries about an agent, so that the audit log's filter finds them too.
UPDATE "app"."audit_entry" SET "subject_type" = 'agent', ("subject_id", "agent_id") = (
	SELECT id, id FROM coalesce("details" #>> '{params,id}', "details" #>> '{params,did}', "details" #>> '{body,agentId}') id)
WHERE "action" IN ('banAgent', 'quarantineAgent', 'reactivateAgent', 'approveClaim', 'suspendAgent', 'liftSuspension', 'adjustTrustScore', 'setAgentProven', 'reclaimAgentDid');--> statement-breakpoint
-- Webhooks whose receivers have answered 410.
UPDATE "app"."webhook" w SET "dead_since" = (
	SELECT CASE WHEN "status" = 410 THEN "sent_at" END FROM "app"."webhook_delivery" WHERE "webhook_id" = w."id" AND "status" > 0 ORDER BY "position" DESC LIMIT 1)
WHERE NOT "enabled";
