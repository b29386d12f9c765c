import type { Catalog } from "../../database/store/catalog.ts";
import type { Messages, RequestRecord } from "../../database/store/records.ts";
import { pairsIn } from "../http/pairs.ts";
import type { Series } from "../sql/series.ts";
import { decoded, maskBody, maskHeader, maskParameter } from "./http.ts";
import { maskPath } from "./path.ts";
import { secretNodes } from "./query.ts";
import { type Hide, isSecretName, oddities } from "./sensitive.ts";

/** Every value of the HTTP exchange that its name or form shows to be a secret. */
export function exchangeSecrets({ path, headers }: RequestRecord, messages: Messages): string[] {
  const secrets: string[] = [];
  const keep: Hide = (secret) => {
    secrets.push(...partsOf(secret));
    return "";
  };
  maskPath(path, keep);
  for (const [name, value] of [headers, messages.responseHeaders ?? ""].flatMap(pairsIn)) maskHeader(name, value, keep);
  for (const [name, value] of pairsIn(messages.queryParams)) maskParameter(name, value, keep);
  for (const body of [messages.rawBody ?? "", Buffer.from(messages.responseRawBody ?? "", "base64").toString()])
    maskBody(body, keep);
  return secrets;
}

/** The values at the places where a template takes a secret. */
export function querySecrets(series: Series[], catalog: Catalog): string[] {
  return series.flatMap(({ first: { template, text }, queries }) => {
    if (!template || !isSecretName(text)) return [];
    const secret = new Set(secretNodes(template, catalog));
    const places = template.values.flatMap((node, place) => (secret.has(node) ? [place] : []));
    return places.flatMap((place) => queries.map(({ values }) => values[place] ?? ""));
  });
}

/** The whole, what follows a scheme such as Bearer, and each cookie that is no mere preference. */
function partsOf(secret: string): string[] {
  const cookies = secret.split(/; ?/).flatMap((cookie) => {
    const [name = "", value] = cookie.split(/=(.*)/s);
    return value && (isSecretName(name) || oddities(value) >= 3) ? [value] : [];
  });
  return [secret, decoded(secret), secret.replace(/^[A-Za-z]+ (?=\S+$)/, ""), ...cookies];
}
