// Pairs the statements that Django sent with the rows that Silk stored for them.

const OBJECT_ADDRESS = /(?<= at )0x[0-9a-f]+/g;
// iterator() reads through a cursor on the server, which is the driver's doing.
const CURSOR = /^DECLARE "_django_curs_\w+" .*? FOR /;

// An engine without a UUID type holds 32 digits.
const withDashes = (id) => id.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, "$1-$2-$3-$4-$5");

/** Python's `template % params`, which is all that Silk does to a query. */
export function interpolate(template, params) {
  let next = 0;
  return template.replace(/%[s%]/g, (mark) => (mark === "%%" ? "%" : params[next++]));
}

/** `statements` are the lines of the log that fixtures/recorder/oracle.py wrote; `scenarios` are what was requested. */
export async function buildOracle(database, statements, scenarios) {
  const requests = await database.rows("SELECT id, method, path FROM silk_request ORDER BY start_time");
  const recorded = await database.rows("SELECT id, request_id, query FROM silk_sqlquery ORDER BY id");
  if (requests.length !== scenarios.length) {
    throw new Error(`Silk stored ${requests.length} requests of ${scenarios.length}`);
  }
  const finished = (await database.rows("SELECT id FROM silk_response")).length;
  if (finished !== scenarios.filter(({ hangs }) => !hangs).length) {
    throw new Error(`Silk finished only ${finished} requests of ${scenarios.length}`);
  }
  return requests.map((request, index) => ({
    ...request,
    id: withDashes(request.id),
    query: scenarios[index].target.split("?")[1] ?? "",
    queries: pair(
      recorded.filter((row) => row.request_id === request.id),
      statements.filter((statement) => statement.request === withDashes(request.id)),
    ),
  }));
}

// Silk's rows are a subsequence of the log. Silk compiles a query apart from the run, so object addresses differ.
function pair(rows, statements) {
  const withoutAddresses = (text) => text.replace(OBJECT_ADDRESS, "");
  let position = -1;
  return rows.map(({ id, query }) => {
    const wanted = withoutAddresses(query);
    position = statements.findIndex(
      ({ template, params }, index) => index > position && withoutAddresses(interpolate(template, params)) === wanted,
    );
    if (position < 0) throw new Error(`Django sent nothing like Silk's query ${id}: ${query}`);
    const { template, params, executed } = statements[position];
    const addresses = query.match(OBJECT_ADDRESS);
    return {
      id,
      template,
      params: params.map((text) => text.replace(OBJECT_ADDRESS, () => addresses.shift())),
      executed: executed.replace(CURSOR, ""),
    };
  });
}
