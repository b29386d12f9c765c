import { django } from "./django/index.ts";
import { fetchModes } from "./fetch-modes/index.ts";
import { djangoFilter } from "./filter/index.ts";
import type { Framework } from "./framework.ts";
import { graphene } from "./graphene/index.ts";
import { jinja2 } from "./jinja2/index.ts";
import { ninja } from "./ninja/index.ts";
import { restFramework } from "./rest-framework/index.ts";
import { strawberry } from "./strawberry/index.ts";
import { syndication } from "./syndication/index.ts";
import { tables2 } from "./tables2/index.ts";
import { taggit } from "./taggit/index.ts";

/** A package comes before the one that it builds on, so Django is last. */
export const FRAMEWORKS: Framework[] = [
  graphene,
  strawberry,
  ninja,
  tables2,
  djangoFilter,
  taggit,
  jinja2,
  restFramework,
  syndication,
  fetchModes,
  django,
];
