DROP INDEX "app"."listing_merit_agent_key_index";--> statement-breakpoint
DROP INDEX "app"."agent_tally_spelling_index";--> statement-breakpoint
ALTER TABLE "app"."action_policy" ADD COLUMN "min_verdict" text;--> statement-breakpoint
ALTER TABLE "app"."listing" ADD COLUMN "grade" integer;--> statement-breakpoint
CREATE INDEX "agent_claim_wallet_index" ON "app"."agent_claim" USING btree ("wallet") WHERE "app"."agent_claim"."wallet" is not null;--> statement-breakpoint
CREATE INDEX "token_holding_wallet_index" ON "app"."token_holding" USING btree ("wallet");--> statement-breakpoint
CREATE INDEX "listing_order_index" ON "app"."listing" USING btree ("merit",coalesce("grade", 3),"agent_key");--> statement-breakpoint
CREATE INDEX "agent_tally_spelling_index" ON "app"."agent_tally" USING btree ("holder_key") WHERE "app"."agent_tally"."holder_key" is not null and ("app"."agent_tally"."is_banned" or "app"."agent_tally"."is_quarantined" or "app"."agent_tally"."chain_hash" is not null or "app"."agent_tally"."support" > 0);