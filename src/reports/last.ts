import { clip, queryCount, thousands } from "../common/wording.ts";
import type { RequestRecord } from "../database/store/records.ts";
import type { SilkStore } from "../database/store/store.ts";
import { isIncidental } from "../evidence/http/incidental.ts";
import { maskPath } from "../evidence/mask/path.ts";

export interface Last {
  record: RequestRecord;
  /** The newer requests that were not meant, newest first. */
  passedOver: RequestRecord[];
}

/** The newest request is usually the one; a page of pictures may be followed by hundreds. */
const LOOK_BACK = [1, 20, 1000];
const MOST_NAMED = 3;

/** The newest finished request that someone meant to make; null if there is none. */
export async function lastMeant(store: SilkStore): Promise<Last | null> {
  for (const limit of LOOK_BACK) {
    const records = await store.requests({ finished: true, sort: "recent", limit });
    const record = records.find((one) => !isIncidental(one));
    if (record) return { record, passedOver: records.slice(0, records.indexOf(record)) };
    if (records.length < limit) break;
  }
  return null;
}

export function passedOverNotes(passedOver: RequestRecord[], reveal: boolean): string[] {
  if (passedOver.length === 0) return [];
  const named = passedOver
    .toSorted((a, b) => b.queryCount - a.queryCount)
    .slice(0, MOST_NAMED)
    .map(({ method, path, queryCount: queries }) => {
      const cost = queries > 0 ? ` (${queryCount(queries)})` : "";
      return `${method} ${clip(reveal ? path : maskPath(path), 60)}${cost}`;
    });
  const more = passedOver.length > MOST_NAMED ? ` and ${thousands(passedOver.length - MOST_NAMED)} more` : "";
  return [`"last" passed over what a browser asks for by itself: ${named.join(", ")}${more}.`];
}
