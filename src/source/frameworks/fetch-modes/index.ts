import { derive } from "../../flow/querysets.ts";
import type { Framework } from "../framework.ts";

/** Which loads a mode has batched is for the recording to say. The usual lookups end those that are left. */
export const fetchModes: Framework = {
  name: "Django 6.1's fetch modes",
  reads: "`fetch_mode()`, and the loops that `FETCH_PEERS` leaves: one batch for each parent, and `iterator()`",

  callQuerysetMethod(_run, rows, name) {
    if (name !== "fetch_mode") return null;
    // Like any copy of a related manager's queryset, it no longer reads what was prefetched.
    return derive(rows, { link: rows.link && { ...rows.link, narrowed: true } });
  },
};
