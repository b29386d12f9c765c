/**
 * The requests whose labels ask for a patch that `fix` does not write yet, with the patch that would work.
 * festival.test.js fails when one of them is patched as labelled: take it off this list then.
 */
export const KNOWN_MISSES = {
  "/festival/traps/key-outside-only/": "the key in only(), and the join with it",
  "/festival/traps/key-deferred/": "the key out of defer(), and the join with it",
  "/festival/traps/iterator-with-many/": "a prefetch, and a chunk_size",
  "/festival/traps/iterator-in-chunks/": "a prefetch",
  "/festival/traps/united/": "a prefetch on the union's first side",
  "/festival/traps/from-the-cache/":
    "prefetch_related_objects() before the loop; a join puts the artists in the cache too",
  "/festival/traps/from-raw-sql/": "a prefetch",
};
