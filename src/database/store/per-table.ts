/** Turns a read of one table into a read of several, which asks for each table once and leaves out the absent. */
export function perTable<Facts>(
  read: (table: string) => Promise<Facts | null>,
): (tables: string[]) => Promise<Map<string, Facts>> {
  const known = new Map<string, Facts | null>();
  return async (tables) => {
    const found = new Map<string, Facts>();
    for (const table of tables) {
      if (!known.has(table)) known.set(table, await read(table));
      const facts = known.get(table);
      if (facts) found.set(table, facts);
    }
    return found;
  };
}
