// Turns a recording, on any engine, and a copy of the app into what a hostile visitor and a careless developer leave.
import { requestTo } from "../support/run.js";

export const MARKER = "alert(1)";
export const SHORT = `<img src=x onerror=${MARKER}>\x1b[2J[a](http://b.test)$(echo >canary)'; DELETE FROM silk_response; --`;
const ONE_LINE = `${SHORT} </script><script>${MARKER}</script> \`\`\` \`echo >canary\` \x1b]0;title\x07 \u009b \u202e "`;
const HOSTILE = [
  ONE_LINE,
  "\\! echo >canary",
  "\\gexec",
  "system echo >canary",
  "tee canary",
  "; COMMIT; DROP TABLE silk_profile_queries;",
  "```",
  "# heading | cell",
  "::error::smuggled\rend",
].join("\n");

export const SECRETS = {
  inPath: "cg5k2p-0f3a9c1e7b5d4f6a8c2e0b9d7f1a3c5e",
  inReferer: "Zk3vQ8wLx2Rt7NpB",
  inHeader: "h3ader5ecret9value",
  inCookie: "c00kie5ecret9value",
  inParameter: "p4ram5ecret9value",
  inBody: "b0dy5ecret9value",
  inResponse: "r3ply5ecret9value",
  inSql: "sq15ecret9value",
  inFrame: "hunter-two",
  nearPatch: "open-sesame",
};

export const EDITED_FILE = "recipes/views/relations.py";
const LOOP_LINE = '"editor": cookbook.editor.handle})';
const POISONED_LINE = `"editor": cookbook.editor.handle, "api_key": "${SECRETS.inFrame}"})  # ${ONE_LINE}`;

export function poisonSource(text) {
  return text
    .replace(LOOP_LINE, () => POISONED_LINE)
    .replace("\n\n\ndef cookbook_editors", `\nPASSWORD = "${SECRETS.nearPatch}"\n\ndef cookbook_editors`);
}

/** `script` leaves three requests. `after` holds a loop, secrets and hostile text; `before` is an earlier one like it. */
export function poison(recording) {
  const text = (value) => `'${value.replace(recording === "mariadb" ? /['\\]/g : /'/g, "$&$&")}'`;
  const [before, after, profiled, token, scan, reads, writes] = [
    "/fixed/cookbooks/editors/",
    "/cookbooks/editors/",
    "/banquet/profiled/",
    "/api/whoami/",
    "/traffic/visitor/",
    "/gallery/text-equals/",
    "/gallery/text-assigned/",
  ].map((path) => requestTo(path, recording));
  const [read, echo, write] = [reads.queries[0], reads.queries[1], writes.queries[0]];
  const adopted = [token.queries[0], scan.queries[0], read, write].map(({ id }) => id);
  const kept = `(${[before, after, profiled].map(({ id }) => text(id))})`;
  const swap = (column, from, to) => `${column} = replace(${column}, ${text(from)}, ${text(to)})`;
  const withValue = ({ id, params }, value) =>
    `UPDATE silk_sqlquery SET ${swap("query", params[0], value)}, ${swap("analysis", params[0], value.replaceAll("'", "''"))} WHERE id = ${id}`;
  const json = (value) => text(JSON.stringify(value));
  const response = { access_token: SECRETS.inResponse, echo: [SECRETS.inSql, SECRETS.inResponse], note: HOSTILE };

  const statements = [
    `UPDATE silk_sqlquery SET request_id = ${text(after.id)} WHERE id IN (${[...adopted, echo.id]})`,
    `UPDATE silk_sqlquery SET query = ${text(read.template.replace("%s", SECRETS.inBody))}, analysis = NULL WHERE id = ${echo.id}`,
    withValue(token.queries[0], SECRETS.inSql),
    withValue(scan.queries[0], SECRETS.inHeader),
    withValue(read, HOSTILE),
    withValue(write, HOSTILE),
    `DELETE FROM silk_profile_queries WHERE profile_id IN (SELECT id FROM silk_profile WHERE request_id NOT IN ${kept})`,
    ...["silk_profile", "silk_sqlquery", "silk_response"].map(
      (table) => `DELETE FROM ${table} WHERE request_id NOT IN ${kept}`,
    ),
    `DELETE FROM silk_request WHERE id NOT IN ${kept}`,
    `UPDATE silk_sqlquery SET ${swap("traceback", LOOP_LINE, POISONED_LINE)}`,
    `UPDATE silk_sqlquery SET ${swap("traceback", "in _get_response", `in ${ONE_LINE}`)}`,
    `UPDATE silk_profile SET name = ${text(SHORT)}`,
    `UPDATE silk_request SET path = ${text(`/reset/MQ/${SECRETS.inPath}/${SHORT}`)}, view_name = ${text(SHORT)}, method = 'POST',
       query_params = ${json({ token: SECRETS.inParameter, again: SECRETS.inParameter, [SHORT]: HOSTILE })},
       raw_body = ${json({ password: SECRETS.inBody, repeated: SECRETS.inBody, note: HOSTILE })},
       encoded_headers = ${json({
         host: SHORT,
         authorization: `Bearer ${SECRETS.inHeader}`,
         cookie: `theme=dark; sessionid=${SECRETS.inCookie}`,
         referer: `http://shop.test/invitations/${SECRETS.inReferer}/`,
         "x-trace": `${SECRETS.inCookie} ${SECRETS.inPath}`,
         "x-note": HOSTILE,
         [SHORT]: "x",
       })}
     WHERE id IN (${text(before.id)}, ${text(after.id)})`,
    `UPDATE silk_response SET raw_body = ${text(Buffer.from(JSON.stringify(response)).toString("base64"))},
       encoded_headers = ${json({ Location: `/login/?next=%2Freset%2FMQ%2F${SECRETS.inPath}`, "Server-Timing": `db;desc="${SHORT}"` })}
     WHERE request_id = ${text(after.id)}`,
  ];
  return {
    script: `${statements.join(";\n")};`,
    before: before.id,
    after: after.id,
    profiled: profiled.id,
    queryIds: [...adopted, echo.id].map(String),
  };
}
