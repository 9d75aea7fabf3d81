CREATE TABLE "app"."chain_head" (
	"deployment" text PRIMARY KEY NOT NULL,
	"sighting" jsonb NOT NULL,
	"claimed_until" double precision DEFAULT 0 NOT NULL,
	"swept_at" double precision DEFAULT 0 NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app"."chain_name" (
	"subject" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"derived" text
);
