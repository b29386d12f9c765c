// Later requests to an endpoint, made by copying the rows of one that Silk recorded.
import { randomUUID } from "node:crypto";
import { query } from "../support/recording.js";
import { requestTo } from "../support/run.js";

const YEAR_2100 = Date.UTC(2100, 0);

/**
 * Copies the request recorded at `from`, and resolves to the copy's id. It starts `at` seconds after 2100 began.
 * `slower` multiplies every time, `keep` is how many queries are copied, and `plan` replaces their plans.
 */
export async function replay(database, from, { at, slower = 1, keep = null, plan, response, ...request }) {
  const id = randomUUID();
  await query(
    database,
    `WITH request AS (
       INSERT INTO silk_request
       SELECT (jsonb_populate_record(r, jsonb_build_object('time_taken', time_taken * $3) || $4::jsonb)).*
       FROM silk_request r WHERE id = $1
     ), response AS (
       INSERT INTO silk_response
       SELECT (jsonb_populate_record(s, $5::jsonb)).* FROM silk_response s WHERE request_id = $1
     )
     INSERT INTO silk_sqlquery (request_id, query, traceback, identifier, time_taken, analysis)
     SELECT $2, query, traceback, identifier, time_taken * $3, coalesce($6, analysis)
     FROM silk_sqlquery WHERE request_id = $1 ORDER BY id LIMIT $7`,
    [
      requestTo(from).id,
      id,
      slower,
      { id, start_time: new Date(YEAR_2100 + at * 1000), ...request },
      { id, request_id: id, ...response },
      plan,
      keep,
    ],
  );
  return id;
}

/** As Silk's clean-up does. */
export function forget(database, id) {
  return query(
    database,
    `WITH queries AS (DELETE FROM silk_sqlquery WHERE request_id = $1),
          response AS (DELETE FROM silk_response WHERE request_id = $1)
     DELETE FROM silk_request WHERE id = $1`,
    [id],
  );
}
