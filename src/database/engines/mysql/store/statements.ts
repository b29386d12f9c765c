import endpoints from "../../../../../queries/mysql/endpoints.sql";
import exchanges from "../../../../../queries/mysql/exchanges.sql";
import finished from "../../../../../queries/mysql/finished.sql";
import lastMigration from "../../../../../queries/mysql/last-migration.sql";
import messages from "../../../../../queries/mysql/messages.sql";
import paths from "../../../../../queries/mysql/paths.sql";
import plans from "../../../../../queries/mysql/plans.sql";
import profileBlocks from "../../../../../queries/mysql/profile-blocks.sql";
import pythonProfile from "../../../../../queries/mysql/python-profile.sql";
import queries from "../../../../../queries/mysql/queries.sql";
import queryGroups from "../../../../../queries/mysql/query-groups.sql";
import requestOfProfile from "../../../../../queries/mysql/request-of-profile.sql";
import requestOfQuery from "../../../../../queries/mysql/request-of-query.sql";
import requests from "../../../../../queries/mysql/requests.sql";
import responseBytes from "../../../../../queries/mysql/response-bytes.sql";
import summary from "../../../../../queries/mysql/summary.sql";
import tracebacks from "../../../../../queries/mysql/tracebacks.sql";
import withMatching from "../../../../../queries/mysql/with-matching.sql";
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
