import { type Hide, isSecretName, oddities, toMask } from "./sensitive.ts";

const SEGMENT = /(?<=\/)[\w.:~=+%-]+/g;
// A link of these kinds lets in whoever holds it.
const GRANTS_ACCESS = /reset|invit|confirm|verif|activat|magic|unsubscribe|hook|signed|share|(?<![a-z])key/i;
const SIGNED = [
  /^[\da-z]{1,8}-[\da-f]{32}$/, // PasswordResetTokenGenerator
  /:[\w-]{43}$/, // django.core.signing
  /^eyJ[\w-]{10,}\./, // a JWT
];
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** Longer than the public ids in common use. */
const LONG_KEY = /^[\w-]{40,}$/;

/** Masks the segments that are tokens, in a path or in any text with paths in it. Ids, hashes and slugs stay. */
export function maskPath(text: string, hide: Hide = toMask): string {
  let grantsAccess = false;
  let end = 0;
  return text.replace(SEGMENT, (segment, offset: number) => {
    if (offset !== end + 1) grantsAccess = false;
    end = offset + segment.length;
    if (isToken(segment) || (grantsAccess && isOpaque(segment))) return hide(segment);
    grantsAccess ||= GRANTS_ACCESS.test(segment) || isSecretName(segment);
    return segment;
  });
}

function isToken(segment: string): boolean {
  return (
    SIGNED.some((form) => form.test(segment)) ||
    (LONG_KEY.test(segment) && /[A-Z]/.test(segment) && oddities(segment) >= 5)
  );
}

function isOpaque(segment: string): boolean {
  return UUID.test(segment) || /[a-z\d]{20}/i.test(segment) || (segment.length >= 8 && oddities(segment) >= 2);
}
