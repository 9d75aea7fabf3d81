CREATE TABLE "app"."spending_day" (
	"account_id" text NOT NULL,
	"day" date NOT NULL,
	"payments" integer NOT NULL,
	"spent" bigint NOT NULL,
	"lost" bigint NOT NULL,
	CONSTRAINT "spending_day_account_id_day_pk" PRIMARY KEY("account_id","day")
);
--> statement-breakpoint
INSERT INTO "app"."spending_day"
SELECT account_id, (asked_at AT TIME ZONE 'UTC')::date, count(*), sum(spent),
	coalesce(sum(spent) FILTER (WHERE status IN ('lost', 'unconfirmed')), 0)
FROM "app"."payment" WHERE decision = 'allow' GROUP BY 1, 2;
