import { django } from "./django/index.ts";
import type { Framework } from "./framework.ts";
import { restFramework } from "./rest-framework/index.ts";

/** A package comes before the one that it builds on, so Django is last. */
export const FRAMEWORKS: Framework[] = [restFramework, django];
