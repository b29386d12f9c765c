/** Connection parameters under libpq's keywords: host, port, dbname, user, password, sslmode and so on. `engine` is absent for the default one. */
export type Keywords = Partial<Record<string, string>>;

export function withoutBlanks(keywords: Keywords): Keywords {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value));
}
