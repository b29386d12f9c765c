import type { Sort } from "../database/store/records.ts";
import { maskUrls } from "../evidence/mask/http.ts";
import { MASK } from "../evidence/mask/sensitive.ts";
import { capList } from "./caps.ts";
import type { Context } from "./context.ts";
import { type Filters, toChoice } from "./filters.ts";
import { readPlainWords } from "./plain-words.ts";
import { describeRequest } from "./request.ts";
import { noMatch } from "./resolve.ts";
import type { FindReport } from "./schema/recording-reports.ts";

export interface FindOptions extends Filters {
  /** A description in plain words, such as "deleting a table is slow". */
  words?: string;
  sort?: Sort;
  limit?: number;
}

const DEFAULT_LIMIT = 10;

export async function find(context: Context, { words, sort, limit, ...filters }: FindOptions): Promise<FindReport> {
  const plain = readPlainWords(words ?? "");
  const most = limit ?? (context.all ? null : DEFAULT_LIMIT);
  const order = sort ?? plain.sort ?? "recent";
  const search = {
    ...(await toChoice(context, filters)),
    status: filters.status ?? plain.status,
    sort: order,
    limit: most === null ? null : most + 1,
  };
  // A verb is a method in an API, and a word of the path in an app that POSTs to /items/3/delete/.
  const attempts = [
    ...(plain.methods && !filters.methods ? [{ methods: plain.methods, words: plain.nouns }] : []),
    { methods: filters.methods, words: [...plain.nouns, ...plain.verbs] },
  ];
  for (const { methods, words: stems } of attempts) {
    const records = await context.store.requests({ ...search, methods, words: stems.length > 0 ? stems : undefined });
    if (records.length === 0) continue;
    const requests = records.slice(0, most ?? undefined).map((record) => describeRequest(context, record));
    const { shown } = limit === undefined ? capList(context, requests, DEFAULT_LIMIT) : { shown: requests };
    const found = stems.filter((stem) =>
      records.some(({ path, view }) => `${path} ${view}`.toLowerCase().includes(stem)),
    );
    return {
      requests: shown,
      more: records.length > shown.length,
      sort: order,
      understood: words ? describe(methods, found, stems, maskUrls(words).toLowerCase()) : null,
    };
  }
  throw await noMatch(context);
}

function describe(methods: string[] | undefined, found: string[], stems: string[], maskedWords: string): string {
  const quoted = (list: string[]): string =>
    list.map((stem) => `"${maskedWords.includes(stem) ? stem : MASK}"`).join(", ");
  const missing = stems.filter((stem) => !found.includes(stem));
  const requests = `${methods ? methods.join(" or ") : "All"} requests${found.length > 0 ? ` with ${quoted(found)} in the path or view` : ""}`;
  return missing.length > 0 ? `${requests} (none with ${quoted(missing)})` : requests;
}
