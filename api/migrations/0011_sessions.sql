CREATE TABLE "app"."session" (
	"token_hash" text PRIMARY KEY NOT NULL,
	"key_hash" text NOT NULL,
	"is_link" boolean DEFAULT false NOT NULL,
	"sealed_flash" text,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE INDEX "session_expires_at_index" ON "app"."session" USING btree ("expires_at");