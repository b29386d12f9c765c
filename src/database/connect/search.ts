import type { InspectError } from "../../common/errors.ts";
import { DEFAULT_ENGINE } from "../engines/engines.ts";
import type { SilkSchema } from "../store/driver.ts";
import type { Session } from "../store/session.ts";
import { type DeadEnd, isDeadEnd } from "./candidate.ts";
import { explainFailure, isMissingDatabase, OtherEngine } from "./failures.ts";
import { type Destination, databaseOf } from "./server.ts";
import { silkSchemas } from "./silk-schemas.ts";

export interface Attempt {
  source: string;
  target: string | null;
  outcome: "used" | "usable" | "failed" | "skipped" | "absent";
  reason: string | null;
}

/** A readable set of Silk's tables, and an open session on its database. */
export interface Fit {
  target: Destination;
  database: string;
  identity: string;
  schema: SilkSchema;
  session: Session;
  attempt: Attempt;
}

export interface Failure {
  source: string;
  error: InspectError;
  /** Whether the user or the project named this very database. */
  named: boolean;
  /** Whether that database is known not to be on the default engine. */
  onOtherEngine: boolean;
}

/** A look into one database. */
export interface Visit {
  target: Destination;
  database: string;
  fits: Fit[];
  /** The server's databases, if it let us in; "unknown" if it only lacks this one. */
  neighbours: string[] | "unknown";
}

const MAX_DATABASES = 32;
const DATABASES_AT_ONCE = 4;

/** Looks into databases, and keeps the record of it and the sessions that are still open. */
export class Search {
  readonly attempts: Attempt[] = [];
  readonly failures: Failure[] = [];
  private readonly sessions = new Set<Session>();
  private readonly wantedSchema: string | undefined;

  constructor(wantedSchema: string | undefined) {
    this.wantedSchema = wantedSchema;
  }

  note(deadEnd: DeadEnd, named: boolean): void {
    const { source, outcome } = deadEnd;
    if ("reason" in deadEnd) {
      this.attempts.push({ source, target: null, outcome, reason: deadEnd.reason });
    } else {
      this.attempts.push({ source, target: deadEnd.target ?? null, outcome, reason: deadEnd.error.message });
      this.failures.push({ source, error: deadEnd.error, named, onOtherEngine: deadEnd.error instanceof OtherEngine });
    }
  }

  /** Visits the database that each target names. */
  visitAll(places: (Destination | DeadEnd)[]): Promise<Visit[]> {
    for (const place of places) if (isDeadEnd(place)) this.note(place, true);
    const targets = places.filter((place): place is Destination => !isDeadEnd(place));
    return Promise.all(targets.map((target) => this.visit(target, databaseOf(target))));
  }

  /** The fits of a visit or, if it had none, those of the other databases on its server. */
  async widen(visit: Visit): Promise<Fit[]> {
    if (visit.fits.length > 0) return visit.fits;
    const target = { ...visit.target, source: `a search of the server from ${visit.target.source}`, guessed: true };
    const lobby = target.server.engine.network?.lobby ?? "";
    const needsEntry = visit.neighbours === "unknown" && visit.database !== lobby;
    const entry = needsEntry ? await this.visit(target, lobby) : visit;
    const others = entry.neighbours === "unknown" ? [] : entry.neighbours.filter((name) => name !== entry.database);
    const unvisited = others.splice(MAX_DATABASES);
    if (unvisited.length > 0) {
      this.note({ source: target.source, outcome: "skipped", reason: `${unvisited.length} more databases` }, false);
    }

    const visits = [entry];
    while (others.length > 0) {
      visits.push(...(await Promise.all(others.splice(0, DATABASES_AT_ONCE).map((name) => this.visit(target, name)))));
    }
    return visits.flatMap(({ fits }) => fits);
  }

  async closeAllBut(kept: Session | undefined): Promise<void> {
    const others = [...this.sessions].filter((session) => session !== kept);
    for (const session of others) this.sessions.delete(session);
    await Promise.all(others.map((session) => session.close()));
  }

  private async visit(target: Destination, database: string): Promise<Visit> {
    const { source, server } = target;
    const label = server.label(database);
    const attempt: Attempt = { source, target: label, outcome: "usable", reason: null };
    const visit: Visit = { target, database, fits: [], neighbours: [] };
    this.attempts.push(attempt);

    let opened: Session | undefined;
    try {
      const session = await server.open(database);
      opened = session;
      this.sessions.add(session);
      const location = await (await server.engine.loadDriver()).locateSilk(session, this.wantedSchema);
      visit.neighbours = location.databases;
      const schemas = silkSchemas(location, label, this.wantedSchema, server.preferredSchema);
      visit.fits = schemas.map((schema) => ({
        target,
        database,
        identity: location.identity,
        schema,
        session,
        attempt,
      }));
    } catch (cause) {
      await opened?.close();
      if (isMissingDatabase(cause)) visit.neighbours = "unknown";
      const error = explainFailure(cause, label, server.engine);
      Object.assign(attempt, { outcome: "failed", reason: error.message });
      const named = database === target.database && !target.guessed;
      this.failures.push({ source, error, named, onOtherEngine: server.engine !== DEFAULT_ENGINE });
    }
    return visit;
  }
}
