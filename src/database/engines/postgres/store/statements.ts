import endpoints from "../../../../../queries/postgres/endpoints.sql";
import exchanges from "../../../../../queries/postgres/exchanges.sql";
import finished from "../../../../../queries/postgres/finished.sql";
import lastMigration from "../../../../../queries/postgres/last-migration.sql";
import messages from "../../../../../queries/postgres/messages.sql";
import paths from "../../../../../queries/postgres/paths.sql";
import plans from "../../../../../queries/postgres/plans.sql";
import profileBlocks from "../../../../../queries/postgres/profile-blocks.sql";
import pythonProfile from "../../../../../queries/postgres/python-profile.sql";
import queries from "../../../../../queries/postgres/queries.sql";
import queryGroups from "../../../../../queries/postgres/query-groups.sql";
import requestOfProfile from "../../../../../queries/postgres/request-of-profile.sql";
import requestOfQuery from "../../../../../queries/postgres/request-of-query.sql";
import requests from "../../../../../queries/postgres/requests.sql";
import responseBytes from "../../../../../queries/postgres/response-bytes.sql";
import summary from "../../../../../queries/postgres/summary.sql";
import tracebacks from "../../../../../queries/postgres/tracebacks.sql";
import withMatching from "../../../../../queries/postgres/with-matching.sql";
import type { Statements } from "../../../store/recording.ts";

export const statements: Statements = {
  endpoints,
  exchanges,
  finished,
  lastMigration,
  messages,
  paths,
  plans,
  profileBlocks,
  pythonProfile,
  queries,
  queryGroups,
  requestOfProfile,
  requestOfQuery,
  requests,
  responseBytes,
  summary,
  tracebacks,
  withMatching,
};
