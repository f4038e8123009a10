import type { ConditionsOptions } from '../conditions/options';
import { Files } from '../sources/folders/files';
import { Postgres } from '../sources/postgres/postgres';
import type { ExposureOptions } from '../dataset/exposure-options';
import { QueryEngine } from '../sources/query-engine/query-engine';
import type { S3Options } from '../sources/s3/bucket';
import { S3 } from '../sources/s3/s3';
import { S3Store } from '../sources/s3/s3-store';
import type { TableSource } from '../dataset/source';
import { Trino } from '../sources/trino/trino';
import { required, secret, section } from './settings';

const REMOTE = { type: 'string', lifetimeSeconds: 'number', timeoutSeconds: 'number' } as const;
const S3_ACCESS = {
  endpoint: 'string',
  region: 'string',
  accessKeyVariable: 'string',
  secretKeyVariable: 'string',
  sessionTokenVariable: 'string'
} as const;

function refusePassword(url: string, place: string): void {
  if (/\/\/[^/]*:[^/]*@|[?&]password=/.test(url))
    throw new Error(
      `${place} must not hold a password. Name its environment variable in passwordVariable.`
    );
}

function s3Options(given: { [Name in keyof typeof S3_ACCESS]?: string }, place: string): S3Options {
  return {
    ...given,
    endpoint: required(given.endpoint, `${place}endpoint`),
    accessKey: secret(given.accessKeyVariable),
    secretKey: secret(given.secretKeyVariable),
    sessionToken: secret(given.sessionTokenVariable)
  };
}

const SOURCES: Readonly<Record<string, (value: unknown, place: string) => TableSource>> = {
  files: (value, place) =>
    new Files(
      required(section(value, place, { type: 'string', path: 'string' }).path, `${place}path`)
    ),
  postgres(value, place) {
    const given = section(value, place, { ...REMOTE, url: 'string', passwordVariable: 'string' });
    const url = required(given.url, `${place}url`);
    refusePassword(url, `${place}url`);
    return new Postgres({ ...given, url, password: secret(given.passwordVariable) });
  },
  trino(value, place) {
    const given = section(value, place, {
      ...REMOTE,
      url: 'string',
      user: 'string',
      userVariable: 'string',
      passwordVariable: 'string',
      tokenVariable: 'string',
      catalog: 'string',
      schema: 'string',
      maxRows: 'number'
    });
    const url = required(given.url, `${place}url`);
    refusePassword(url, `${place}url`);
    return new Trino({
      ...given,
      url,
      user: secret(given.userVariable) ?? given.user,
      password: secret(given.passwordVariable),
      token: secret(given.tokenVariable)
    });
  },
  s3(value, place) {
    const given = section(value, place, { ...REMOTE, ...S3_ACCESS, buckets: 'names' });
    return new S3({
      ...s3Options(given, place),
      buckets: required(given.buckets, `${place}buckets`)
    });
  },
  queryEngine(value, place) {
    const given = section(value, place, {
      ...REMOTE,
      url: 'string',
      database: 'string',
      schemas: 'names',
      tokenVariable: 'string',
      attempts: 'number',
      pauseSeconds: 'number'
    });
    return new QueryEngine({
      ...given,
      url: required(given.url, `${place}url`),
      token: secret(given.tokenVariable)
    });
  }
};

export function sourceOf(value: unknown, place: string): TableSource {
  const type = String((value as { type?: unknown } | null)?.type);
  if (!Object.hasOwn(SOURCES, type))
    throw new Error(`${place}type must be one of ${Object.keys(SOURCES).join(', ')}`);
  return SOURCES[type](value, place);
}

export function s3StoreOf(value: unknown, place: string): S3Store {
  const given = section(value, place, { ...S3_ACCESS, bucket: 'string', prefix: 'string' });
  return new S3Store({
    ...s3Options(given, place),
    bucket: required(given.bucket, `${place}bucket`)
  });
}

export function exposureOf(value: unknown, place: string): ExposureOptions {
  return section(value, place, {
    server: 'string',
    tables: 'names',
    functions: 'names',
    lifetimeSeconds: 'number'
  });
}

export function conditionsOf(value: unknown, place: string): ConditionsOptions {
  const given = section(value, place, {
    database: 'string',
    passwordVariable: 'string',
    tokenVariable: 'string',
    dbname: 'string',
    uncachedUrl: 'string',
    lifetimeSeconds: 'number',
    overrides: 'names'
  });
  refusePassword(given.database ?? '', `${place}database`);
  return { ...given, password: secret(given.passwordVariable), token: secret(given.tokenVariable) };
}

export function viewOf(value: unknown, place: string): string | { query: string } {
  return typeof value === 'string'
    ? value
    : { query: required(section(value, place, { query: 'string' }).query, `${place}query`) };
}
