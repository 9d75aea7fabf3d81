ALTER TABLE "app"."agent_tally" ADD COLUMN "anchor_outcomes" jsonb;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "earned_outcomes" jsonb;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "action_outcomes" jsonb;--> statement-breakpoint
ALTER TABLE "app"."agent_tally" ADD COLUMN "observed_verdict" text;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "good" double precision;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "bad" double precision;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "outcome_mass" double precision;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "recent_good" double precision;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "recent_bad" double precision;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "praised_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "blamed_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "last_good_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "app"."source_tally" ADD COLUMN "last_bad_at" timestamp (3) with time zone;--> statement-breakpoint
-- The worker makes these tallies anew, with their outcomes.
UPDATE "app"."agent_tally" SET "renewed_count" = NULL WHERE "renewed_count" IS NOT NULL;
