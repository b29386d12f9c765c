// In code that was not read, the calls that a new lookup on their queryset could break.

const CLASHING_CALL = /\.(only|defer|union|intersection|difference|select_for_update|iterator|extra)\(|\b(Prefetch)\(/;

/** The name of the first such call that code makes on what one of these names gives, at once or through a variable. */
export function clashingCall(text: string, names: string[]): string | null {
  const code = text.replace(/("{3}|'{3}).*?\1|^[ \t]*#[^\n]*/gms, "");
  for (const body of code.split(/^[ \t]*(?:async )?def /m)) {
    if (!names.some((name) => body.includes(name))) continue;
    const holders = [...names];
    // A line that opens a bracket or starts with a dot goes on from the one before.
    for (const statement of body.replace(/(?<=[(,])\s*\n\s*|\s*\n\s*(?=[.)])/g, "").split("\n")) {
      if (!new RegExp(`\\b(?:${holders.join("|")})\\b`).test(statement)) continue;
      holders.push(...(/(\w+) = /.exec(statement)?.slice(1) ?? []));
      const [, method, prefetch] = CLASHING_CALL.exec(statement) ?? [];
      if (method ?? prefetch) return method ?? "Prefetch";
    }
  }
  return null;
}
