CREATE TABLE "app"."key_rotation" (
	"keys" uuid PRIMARY KEY NOT NULL,
	"since" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
ALTER TABLE "app"."account" ADD COLUMN "public_name" text;