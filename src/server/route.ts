import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Engine } from '../engine/engine';
import type { Writable } from '../runtime/files/writing';
import { LiquerError } from '../base/errors';
import type { Finding } from '../base/finding';

/** An error that is answered with this HTTP status. */
export class HttpError extends LiquerError {
  override finding: Finding = { code: 'request-refused' };

  constructor(
    readonly status: number,
    message: string
  ) {
    super(message);
  }
}

/** One request, as a route sees it. */
export interface Call {
  readonly engine: Engine;
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  /**
   * The rest of the path: a URL-form query as it was sent, or a decoded plain query, key or name.
   */
  readonly subject: string;
  /** The URL's parameters, without the token and signature. */
  readonly parameters: Record<string, string | string[]>;
  readonly maxBodyBytes: number;
}

export type Method = 'GET' | 'POST' | 'DELETE';

/** The one description of a route: the server and the OpenAPI document are both made from it. */
export interface Route {
  /** After the prefix. It may end in `{query}`, `{key}`, `{name}` or `{data}`, which take the rest of the path. */
  readonly path: string;
  readonly methods: readonly Method[];
  readonly summary: string;
  /** It changes something, so a read-only server refuses it. */
  readonly changes?: boolean;
  readonly takes?: 'json' | 'bytes' | 'form';
  /** Default: JSON. */
  readonly gives?: 'bytes';
  /** Its pages are the owner's own, so they are not sandboxed and may use the viewer's cookie. */
  readonly isTrusted?: boolean;
  /** Is told why a request failed, also if it never reached `handle`, as one without a token. */
  onRefusal?(error: unknown): void;
  /** Returns a `JsonReply`, a `BytesReply`, or fields to send beside `status: 'OK'`. */
  handle(call: Call): Promise<object>;
}

/** JSON that is sent as it is, with no status added. */
export class JsonReply {
  constructor(readonly value: unknown) {}
}

/** A reply of bytes. `body` is not called if the client's copy is current. */
export class BytesReply {
  constructor(
    readonly body: () => Writable | Promise<Writable>,
    readonly mimetype: string,
    /** `version` changes whenever the bytes do. */
    readonly details: { filename?: string; version?: string } = {}
  ) {}
}
