ALTER TABLE "app"."chain_write" ADD COLUMN "signed_at_block" bigint;--> statement-breakpoint
ALTER TABLE "app"."chain_write" ADD COLUMN "reverts" integer;