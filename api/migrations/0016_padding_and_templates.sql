-- Tags were stored with their padding, in which U+FFFD stands for NUL. Their counts move to the plain tags, and a worker scores their agents anew.
WITH padded AS (
	UPDATE "app"."erc8004_log" SET facts = jsonb_set(facts, '{tag1}', to_jsonb(btrim(facts ->> 'tag1', E' \t\r\n\u200B\uFEFF\uFFFD')))
	WHERE facts ->> 'tag1' <> btrim(facts ->> 'tag1', E' \t\r\n\u200B\uFEFF\uFFFD') RETURNING agent_key
)
UPDATE "app"."erc8004_agent" SET scales = '' WHERE agent_key IN (SELECT agent_key FROM padded);--> statement-breakpoint
WITH padded AS (DELETE FROM "app"."erc8004_value" WHERE tag <> btrim(tag, E' \t\r\n\u200B\uFEFF\uFFFD') RETURNING *)
INSERT INTO "app"."erc8004_value" AS plain (agent_key, tag, value, count)
SELECT agent_key, btrim(tag, E' \t\r\n\u200B\uFEFF\uFFFD'), value, sum(count) FROM padded GROUP BY 1, 2, 3
ON CONFLICT (agent_key, tag, value) DO UPDATE SET count = plain.count + excluded.count;--> statement-breakpoint
WITH padded AS (DELETE FROM "app"."erc8004_tag_use" WHERE tag <> btrim(tag, E' \t\r\n\u200B\uFEFF\uFFFD') RETURNING *)
INSERT INTO "app"."erc8004_tag_use" AS plain (tag, source_key, count)
SELECT btrim(tag, E' \t\r\n\u200B\uFEFF\uFFFD'), source_key, sum(count) FROM padded GROUP BY 1, 2
ON CONFLICT (tag, source_key) DO UPDATE SET count = plain.count + excluded.count;--> statement-breakpoint
-- A worker reads anew the files that may have padding or a template. Without its validators, a remote one is fetched even if it has not changed.
UPDATE "app"."erc8004_agent" SET stage = NULL,
	file_source = CASE WHEN file_source IS NOT NULL THEN jsonb_build_object('url', file_source -> 'url') END
WHERE concat(uri, file) LIKE E'%\uFFFD%' OR warnings::text LIKE '%not valid%' OR EXISTS (
	SELECT FROM jsonb_path_query(file, '$.services[*].endpoint') endpoint
	WHERE endpoint::text ~* '[{<[$%*…]|/:|\.\.\.|undefined|todo|tbd|your|insert|replace|placeholder|change.?me|(agent|token)_id|/(www\.)?example\.'
);
