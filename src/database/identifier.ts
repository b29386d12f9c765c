export function quotedName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** As Postgres prints a name: in quotes only where it needs them. */
export function printedName(name: string): string {
  return /^[a-z_][a-z\d_]*$/.test(name) ? name : quotedName(name);
}
