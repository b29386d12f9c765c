import type { Phrase } from "../../common/vocabulary.ts";
import type { Candidate, DeadEnd, Variables } from "../connect/candidate.ts";
import type { Keywords } from "../connect/keywords.ts";
import type { Server } from "../connect/server.ts";
import type { Dialect } from "../dialect/dialect.ts";
import type { Plan } from "../plan/node.ts";
import type { ClientCommand } from "../store/client-process.ts";
import type { Driver } from "../store/driver.ts";
import type { Session } from "../store/session.ts";

/** All that differs between database engines. Code outside an engine's folder asks what it can do, not its name. */
export interface Engine {
  /** As reports and the library give it. */
  name: "postgres" | "sqlite" | "mysql";
  /** As messages give it. */
  product: string;
  /** Matches a URL scheme, a Django ENGINE or the prefix of a variable that means this engine. */
  aliases: RegExp;
  /** Whether it can run a statement and measure each step of the plan, as `explain --analyze` asks. */
  canAnalyze: boolean;
  /** Django cuts a table's name that is longer. */
  maxNameLength: number;
  /** The schema that goes without saying. Null where a database has no schemas inside. */
  defaultSchema: string | null;
  dialect: Dialect;
  plans: PlanFormat;
  /** Null where plans show their conditions, so that an index is judged from the plan. */
  indexing: Indexing | null;
  /** Null where a database is a file. */
  network: Network | null;
  /** Fills the gaps as the engine's own clients do. */
  withDefaults(given: Keywords, env: Variables): Keywords;
  /** Dials nothing, and loads the client library only when a database is opened. */
  serverAt(keywords: Keywords, env: Variables): Omit<Server, "engine">;
  /** Loads the statements that read Silk's tables and the catalog. */
  loadDriver(): Promise<Driver>;
}

export type ServerEngine = Engine & { network: Network };

/** The plans that Silk stores, and that `explain` gets. */
export interface PlanFormat {
  /** Tells this engine's stored plans from those of the others. */
  signature: RegExp;
  /** Null for text that is no plan of this engine. */
  parse(stored: string): Plan | null;
  /** A quick look at a stored plan, to spare parsing it. False only if it has no full scan of the table. */
  mayScan(stored: string, table: string): boolean;
  /** Set where a plan says only how each table is read. `actor` begins a sentence about one of its steps. */
  outline: { actor: string } | null;
}

/** What an index can do on an engine whose plans leave the conditions out. */
export interface Indexing {
  /** The collation of an index that serves `iexact` and `startswith`; null where a plain one does. */
  likeCollation: "nocase" | null;
  /** Whether Django can declare an index on an expression, on every server of this engine. */
  expressions: boolean;
  /** The declared types that an index cannot hold whole. */
  unindexable: RegExp;
  /** What finds text in the middle of a value. */
  search: string;
}

/** How a server is found and entered. */
export interface Network {
  defaultPort: string;
  superuser: string;
  /** A database that every server has, from which to list the others; "" where a session needs none. */
  lobby: string;
  /** The database that is meant when none is named. */
  defaultDatabase(user: string): string;
  /** Every host or socket that these keywords could lead to. */
  addresses(keywords: Keywords, env: Variables): string[];
  /** What a project's variables mean when they leave out the host or the user. */
  impliedKeywords(env: Variables): Keywords;
  /** What the variables of the engine's own clients name. `where` ends each source. */
  clientCandidates?(variables: Variables, where: string): Candidate[];
  /** The ways to a server on this machine that nothing names, best first. */
  localCandidates?(source: string, env: Variables): (Candidate | DeadEnd)[];
  /** The next step after each kind of refusal. */
  advice: { wrongPassword: Phrase; unknownUser: string; noPrivilege: string };
  image: Image;
}

/** The engine's container images. */
export interface Image {
  /** Matches the name of an image, a service or a container. */
  names: RegExp;
  /** Matches the name of a variable that the images read. */
  variables: RegExp;
  /** The variables that the images themselves set, which a renamed copy keeps. */
  builtIn?: { dataFolder: string; version: string };
  /** For each keyword, the variables that may give it, best first. `user` is who is to log in, if that is known. */
  settings(env: Variables, user: string | undefined): Record<string, string[]>;
  /** A session through the container's own client: by the server's socket, unless the login has a host. */
  openClient(exec: Exec, login: Login, database: string): Promise<Session>;
  /** Matches that client's message when the socket will not do, and the port may. */
  socketRefused: RegExp;
}

export type Login = Keywords & { user: string; port: string };

/** The command that runs a program in the container, with these variables. */
export type Exec = (program: string, variables: Variables) => ClientCommand;
