CREATE TABLE "app"."domain_proof" (
	"agent_key" uuid PRIMARY KEY NOT NULL,
	"did_hash" text NOT NULL,
	"holder" text,
	"confirmed_at" timestamp (3) with time zone NOT NULL,
	"due_at" timestamp (3) with time zone,
	"asked_record" double precision,
	"asked_proven" boolean,
	"write_id" text,
	"next_ask_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "counted" jsonb;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "renewed_count" integer;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "holder_key" uuid;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "first_evidence_block" double precision;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "chain_bearing" text;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "is_quarantined" boolean;--> statement-breakpoint
ALTER TABLE "app"."source" ADD COLUMN "before_bar" jsonb;--> statement-breakpoint
ALTER TABLE "app"."agent_claim" ADD COLUMN "proof" text;--> statement-breakpoint
ALTER TABLE "app"."agent_claim" ADD COLUMN "inherited_record" double precision;--> statement-breakpoint
ALTER TABLE "app"."agent_key" ADD COLUMN "retired_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "app"."domain_proof" ADD CONSTRAINT "domain_proof_agent_key_agent_claim_agent_key_fk" FOREIGN KEY ("agent_key") REFERENCES "app"."agent_claim"("agent_key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app"."domain_proof" ADD CONSTRAINT "domain_proof_write_id_chain_write_id_fk" FOREIGN KEY ("write_id") REFERENCES "app"."chain_write"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "domain_proof_due_at_index" ON "app"."domain_proof" USING btree ("due_at");--> statement-breakpoint
CREATE INDEX "agent_tally_outdated_index" ON "app"."agent_tally" USING btree ("key") WHERE "app"."agent_tally"."renewed_count" is distinct from "app"."agent_tally"."count";--> statement-breakpoint
CREATE INDEX "agent_tally_spelling_index" ON "app"."agent_tally" USING btree ("holder_key") WHERE "app"."agent_tally"."holder_key" is not null and ("app"."agent_tally"."is_banned" or "app"."agent_tally"."is_quarantined" or "app"."agent_tally"."chain_hash" is not null);--> statement-breakpoint
CREATE INDEX "agent_key_agent_key_index" ON "app"."agent_key" USING btree ("agent_key");--> statement-breakpoint
UPDATE "app"."agent_tally" t SET "is_quarantined" = true FROM "app"."standing" s WHERE s."agent_key" = t."key" AND s."status" = 'quarantine';--> statement-breakpoint
-- An id that names a key or a wallet could be claimed only with its signature, or by the admin.
UPDATE "app"."agent_claim" SET "proof" = CASE WHEN "account_id" = 'acct_admin' OR "agent_id" LIKE 'erc8004:%' THEN 'approved' ELSE 'holder' END
WHERE "agent_id" ~ '^(did:(key|jwk|ethr|pkh):|erc8004:|0x[0-9a-f]{40}$)';--> statement-breakpoint
UPDATE "app"."agent_claim" c SET "proof" = 'approved' FROM "app"."audit_entry" a
WHERE a."action" = 'approveClaim' AND a."details" #>> '{body,agentId}' = c."agent_id" AND a."details" #>> '{body,accountId}' = c."account_id";--> statement-breakpoint
UPDATE "app"."agent_claim" c SET "inherited_record" = t."chain_record" FROM "app"."agent_tally" t
WHERE t."key" = c."agent_key" AND t."chain_seen_at" < c."created_at";
