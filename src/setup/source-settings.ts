// Makes sources, S3 stores and conditions options from their settings in liquer.config.json.
import type { ConditionsOptions } from '../conditions/options';
import { Files } from '../sources/folders/files';
import { Postgres } from '../sources/postgres/postgres';
import { QueryEngine } from '../sources/query-engine/query-engine';
import type { S3Options } from '../sources/s3/options';
import { S3 } from '../sources/s3/s3';
import { S3Store } from '../sources/s3/s3-store';
import type { TableSource } from '../dataset/source';
import { Trino } from '../sources/trino/trino';

// These name only the settings that are read here. The others go to the constructors as they are.
interface Secrets {
  passwordVariable?: string;
  tokenVariable?: string;
}

interface S3Access {
  endpoint?: string;
  accessKeyVariable?: string;
  secretKeyVariable?: string;
  sessionTokenVariable?: string;
}

export type SourceSettings =
  | { type: 'files'; path: string }
  | ({ type: 'postgres' | 'queryEngine'; url: string } & Secrets)
  | ({ type: 'trino'; url: string; user?: string; userVariable?: string } & Secrets)
  | ({ type: 's3'; buckets: string[] } & S3Access);
export type S3StoreSettings = { bucket: string } & S3Access;
export type ConditionsSettings = { database?: string } & Secrets;

/** A secret's value. The configuration names its environment variable, and never holds it. */
export function secretFromEnvironment(variable: string | undefined): string | undefined {
  return variable && process.env[variable];
}

function refusePassword(url: string, place: string): void {
  if (/\/\/[^/]*:[^/]*@|[?&]password=/.test(url))
    throw new Error(
      `${place} must not hold a password. Name its environment variable in passwordVariable.`
    );
}

function withKeys<T extends S3Access>(given: T): T & S3Options {
  return {
    ...given,
    accessKey: secretFromEnvironment(given.accessKeyVariable),
    secretKey: secretFromEnvironment(given.secretKeyVariable),
    sessionToken: secretFromEnvironment(given.sessionTokenVariable)
  };
}

export function sourceOf(given: SourceSettings, name: string): TableSource {
  switch (given.type) {
    case 'files':
      return new Files(given.path);
    case 'postgres':
      refusePassword(given.url, `sources.${name}.url`);
      return new Postgres({ ...given, password: secretFromEnvironment(given.passwordVariable) });
    case 'trino':
      refusePassword(given.url, `sources.${name}.url`);
      return new Trino({
        ...given,
        user: secretFromEnvironment(given.userVariable) ?? given.user,
        password: secretFromEnvironment(given.passwordVariable),
        token: secretFromEnvironment(given.tokenVariable)
      });
    case 's3':
      return new S3(withKeys(given));
    case 'queryEngine':
      return new QueryEngine({ ...given, token: secretFromEnvironment(given.tokenVariable) });
  }
}

export function s3StoreOf(given: S3StoreSettings): S3Store {
  return new S3Store(withKeys(given));
}

export function conditionsOf(given: ConditionsSettings): ConditionsOptions {
  refusePassword(given.database ?? '', 'conditions.database');
  return {
    ...given,
    password: secretFromEnvironment(given.passwordVariable),
    token: secretFromEnvironment(given.tokenVariable)
  };
}
