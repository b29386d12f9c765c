// Silk keeps no database alias, so only the code can show that one statement went to several databases.

const ARGUMENT = String.raw`(?:[^()[\],]|\([^()]*\)|\[[^[\]]*\])*`;
const CHOICE = new RegExp(
  String.raw`(?:\.(?:using|db_manager)\(|\bconnections\[|\b(?:schema|tenant)_context\(|\.a?(?:save|delete|refresh_from_db)\([^()]*\busing=)(?:(?:alias|using)=)?(${ARGUMENT})`,
  "g",
);
/** A manager or an override that hands on whatever its caller chose. */
const HANDED_ON = /^(?:self\._?db|using|None)$/;
const FIXED = /^(?:"[^"]*"|(?:[\w.]+\.)?[A-Z][A-Z\d_]*)$/;
const MAX_CODE_LENGTH = 20_000;

/** The expressions with which some Python picks a database, or a tenant's schema. "" is one that a line break cut off. */
export function aliasesIn(code: string): string[] {
  const found = Array.from(code.slice(-MAX_CODE_LENGTH).matchAll(CHOICE), ([, alias = ""]) =>
    alias.trim().replaceAll("'", '"'),
  );
  return [...new Set(found)].filter((alias) => !HANDED_ON.test(alias));
}

/** A string or a constant, and so the same database each time its line runs. */
export function isFixedAlias(alias: string): boolean {
  return FIXED.test(alias);
}
