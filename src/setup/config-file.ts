// What liquer.config.json holds, once liquer.config.schema.json has passed it.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { ErrorObject, ValidateFunction } from 'ajv';
import { didYouMean } from '../base/suggest';
import type { ExposureOptions } from '../dataset/exposure-options';
import type { DownloadLimits } from '../runtime/net/downloads';
import { PACKAGE_ROOT } from './package';
import type { ConditionsSettings, S3StoreSettings, SourceSettings } from './source-settings';

export interface ServerSettings {
  url: string;
  tokenVariable?: string;
}

export type CacheSettings = { path?: string; memoryBytes?: number; diskBytes?: number } & (
  { type?: 'none' | 'memory' | 'file' } | { type: 'remote'; server: ServerSettings }
);

export type StoreSettings =
  | string
  | {
      path?: string;
      memory?: boolean;
      server?: ServerSettings;
      s3?: S3StoreSettings;
      readOnly?: boolean;
      over?: StoreSettings;
      mounts?: Record<string, StoreSettings>;
    };

interface ConfigFile {
  vars?: Record<string, unknown>;
  cache?: CacheSettings;
  store?: StoreSettings;
  downloads?: DownloadLimits;
  servers?: Record<string, ServerSettings>;
  sources?: Record<string, SourceSettings>;
  views?: Record<string, string | { query: string }>;
  queryEngine?: Record<string, ExposureOptions>;
  conditions?: ConditionsSettings;
}

/** The schema's validator, which the build compiles with Ajv. */
const VALIDATOR = path.join(PACKAGE_ROOT, 'lib', 'config-validator.js');

/** Throws the first fault, naming its place. */
export function checkConfig(json: unknown): ConfigFile {
  const validate: ValidateFunction<ConfigFile> = createRequire(__filename)(VALIDATOR);
  if (validate(json)) return json;
  const errors = validate.errors!;
  // Another version explains any other fault, and a misspelt key explains a missing one.
  const first =
    errors.find(error => error.instancePath === '/version') ??
    errors.find(error => error.keyword === 'additionalProperties') ??
    errors[0];
  throw new Error(describe(first));
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'a string',
  number: 'a number above 0',
  boolean: 'true or false',
  object: 'an object',
  array: 'a list of names'
};

/** One of Ajv's errors as a sentence. Its `instancePath` is a JSON Pointer (RFC 6901). */
function describe({
  keyword,
  instancePath,
  params,
  parentSchema,
  data,
  message
}: ErrorObject): string {
  const keys = instancePath
    .split('/')
    .slice(1)
    .map(key => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const place = keys.join('.') || 'the file';
  if (instancePath === '/version')
    return `this release reads version ${params.allowedValue}, not ${JSON.stringify(data)}`;
  switch (keyword) {
    case 'additionalProperties': {
      const near = didYouMean(params.additionalProperty, Object.keys(parentSchema!.properties));
      return `unknown setting "${[...keys, params.additionalProperty].join('.')}".${near}`;
    }
    case 'required':
      return `${[...keys, params.missingProperty].join('.')} is missing`;
    case 'enum':
      return `${place} must be one of ${params.allowedValues.join(', ')}`;
    case 'type':
    case 'exclusiveMinimum': {
      const types: string[] = [parentSchema!.type].flat();
      return `${place} must be ${types.map(type => TYPE_NAMES[type] ?? type).join(' or ')}`;
    }
    default:
      return `${place} ${message}`;
  }
}
