// Makes the service's OpenAPI 3 document from its routes.
import type { Method, Route } from './route';

const SUBJECTS: Readonly<Record<string, string>> = {
  query: 'A query. Its slashes and escapes are sent as they are.',
  key: 'A store key. Its slashes are sent as they are.',
  name: "A command's name.",
  data: 'The request, as JSON in base64url.'
};

const binary = { type: 'string', format: 'binary' };
const BODIES = {
  json: { 'application/json': { schema: { type: 'object' } } },
  bytes: { 'application/octet-stream': { schema: binary } },
  form: {
    'multipart/form-data': {
      schema: { type: 'object', required: ['file'], properties: { file: binary } }
    }
  }
};

const STATUS = {
  type: 'object',
  required: ['status', 'message'],
  properties: {
    status: { type: 'string' },
    message: { type: 'string' },
    query: { type: 'string' },
    key: { type: 'string' },
    position: {
      type: 'object',
      properties: Object.fromEntries(
        ['offset', 'line', 'column', 'length'].map(name => [name, { type: 'integer' }])
      )
    }
  }
};

function operation({ path, summary, takes, gives }: Route, method: Method): object {
  const subject = /\{(\w+)\}/.exec(path)?.[1];
  return {
    summary,
    ...(subject && {
      parameters: [
        {
          name: subject,
          in: 'path',
          required: true,
          description: SUBJECTS[subject],
          schema: { type: 'string' }
        }
      ]
    }),
    ...(takes && method === 'POST' && { requestBody: { content: BODIES[takes] } }),
    responses: {
      200: { description: 'Done.', content: gives ? { '*/*': { schema: binary } } : BODIES.json },
      default: {
        description: 'A fault.',
        content: { 'application/json': { schema: { $ref: '#/components/schemas/Status' } } }
      }
    }
  };
}

export function openApi(routes: readonly Route[], prefix: string, version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    for (const method of route.methods)
      (paths[route.path] ??= {})[method.toLowerCase()] = operation(route, method);
  }
  return {
    openapi: '3.0.3',
    info: { title: 'LiQuer', version },
    servers: [{ url: prefix || '/' }],
    security: [{ token: [] }, { basic: [] }],
    components: {
      schemas: { Status: STATUS },
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer' },
        basic: { type: 'http', scheme: 'basic' }
      }
    },
    paths
  };
}
