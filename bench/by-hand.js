// The baseline: what someone with psql asks about one request, a call for each question.
const SHAPE = String.raw`regexp_replace(regexp_replace(query, '''[^'']*''', '?', 'g'), '= \d+', '= ?', 'g')`;

export function byHand(requestId) {
  const own = `silk_sqlquery WHERE request_id = '${requestId}'`;
  return [
    `SELECT path, time_taken, (SELECT sum(time_taken) FROM ${own}) AS in_queries FROM silk_request WHERE id = '${requestId}'`,
    `SELECT count(*), sum(time_taken), left(${SHAPE}, 200) FROM ${own} GROUP BY ${SHAPE} ORDER BY 1 DESC LIMIT 15`,
    `SELECT id, time_taken, left(query, 300) FROM ${own} ORDER BY time_taken DESC LIMIT 10`,
    `SELECT id, analysis FROM ${own} ORDER BY time_taken DESC LIMIT 5`,
    `SELECT traceback FROM ${own} ORDER BY time_taken DESC LIMIT 1`,
    `SELECT traceback FROM ${own} AND ${SHAPE} = (SELECT ${SHAPE} FROM ${own} GROUP BY 1 ORDER BY count(*) DESC LIMIT 1) LIMIT 1`,
  ];
}

export const EVERY_REQUEST = "SELECT request_id, sum(time_taken) FROM silk_sqlquery GROUP BY 1";
