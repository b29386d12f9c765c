import endpoints from "../../../../../queries/sqlite/endpoints.sql";
import exchanges from "../../../../../queries/sqlite/exchanges.sql";
import finished from "../../../../../queries/sqlite/finished.sql";
import lastMigration from "../../../../../queries/sqlite/last-migration.sql";
import messages from "../../../../../queries/sqlite/messages.sql";
import paths from "../../../../../queries/sqlite/paths.sql";
import plans from "../../../../../queries/sqlite/plans.sql";
import profileBlocks from "../../../../../queries/sqlite/profile-blocks.sql";
import pythonProfile from "../../../../../queries/sqlite/python-profile.sql";
import queries from "../../../../../queries/sqlite/queries.sql";
import queryGroups from "../../../../../queries/sqlite/query-groups.sql";
import requestOfProfile from "../../../../../queries/sqlite/request-of-profile.sql";
import requestOfQuery from "../../../../../queries/sqlite/request-of-query.sql";
import requests from "../../../../../queries/sqlite/requests.sql";
import responseBytes from "../../../../../queries/sqlite/response-bytes.sql";
import summary from "../../../../../queries/sqlite/summary.sql";
import tracebacks from "../../../../../queries/sqlite/tracebacks.sql";
import withMatching from "../../../../../queries/sqlite/with-matching.sql";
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
