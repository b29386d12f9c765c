/**
 * The requests whose labels ask for a patch that `fix` does not write yet, with the patch that would work.
 * festival.test.js fails when one of them is patched as labelled: take it off this list then.
 */
export const KNOWN_MISSES = {
  "/festival/flows/from-manager-as-list/": "prefetch_related_objects() on the list, or a join in the manager's method",
  "/festival/traps/key-outside-only/": "the key in only(), and the join with it",
  "/festival/traps/key-deferred/": "the key out of defer(), and the join with it",
  "/festival/traps/locked-nullable-join/": "a prefetch",
  "/festival/traps/iterator-with-many/": "a prefetch, and a chunk_size",
  "/festival/traps/iterator-in-chunks/": "a prefetch",
  "/festival/traps/united/": "a prefetch on the union's first side",
  "/festival/traps/united-elsewhere/": "a join at the loop",
  "/festival/traps/also-fetched-in-part/":
    "a prefetch at the loop; where the queryset is built, it adds a query to first()",
  "/festival/traps/also-narrowed-by-only/": "a join at the loop",
  "/festival/traps/bare-select-related/": "a prefetch",
  "/festival/traps/joins-cleared/": "a join after select_related(None)",
  "/festival/traps/filtering-base-manager/": "a prefetch, which goes through the base manager",
  "/festival/traps/from-the-cache/":
    "prefetch_related_objects() before the loop; a join puts the artists in the cache too",
  "/festival/traps/from-raw-sql/": "a prefetch",
  "/festival/pages/artists/": "a get_queryset() in the subclass",
  "/festival/api/artists/": "a get_queryset() for the one action",
  "/festival/api/directory/agents/": "a get_queryset() in the subclass",
  "/admin/festival/agency/": "a get_queryset() in the admin class",
};
